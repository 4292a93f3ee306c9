/** sane-airscan as an independent eSCL client. */

import assert from "node:assert/strict";
import { runPeer } from "../../support/process.ts";

/** `folder` is a `quietFolder`. */
export function airscan(folder, url, args) {
  const all = ["-d", `airscan:escl:Mock:${url}`, ...args];
  return runPeer("sane-utils", "scanimage", all, folder.airscan);
}

/** For each source, the resolutions and the bed that `scan(args)` prints with -A. */
export async function describeSources(scan) {
  const choices = async (args) => {
    const { status, stdout, stderr } = await scan([...args, "-A"]);
    assert.equal(status, 0, stderr);
    return (flag) => new RegExp(`^ +${flag} (.*?) \\[`, "m").exec(stdout)[1];
  };
  const found = {};
  for (const source of (await choices([]))("--source").split("|")) {
    found[source] = ["--resolution", "-x", "-y"].map(await choices(["--source", source]));
  }
  return found;
}
