/** sane-airscan as an independent eSCL client. */

import assert from "node:assert/strict";
import { finish, spawnPeer } from "../../support/process.ts";

/** Now and then sane-airscan 0.99.27 waits for ever in sane_close, after it has written its page. */
const PATIENCE_MS = 60_000;

class AirscanHang extends Error {}

/** `folder` is a `quietFolder`. */
export async function airscan(folder, url, args) {
  const child = spawnPeer(
    "sane-utils",
    "scanimage",
    ["-d", `airscan:escl:Mock:${url}`, ...args],
    folder.airscan,
  );
  const timer = setTimeout(() => child.kill("SIGKILL"), PATIENCE_MS);
  const result = await finish(child).finally(() => clearTimeout(timer));
  if (result.signal === "SIGKILL") throw new AirscanHang(`scanimage ${args.join(" ")} did not end`);
  return result;
}

/** For a test in which the scanner is a mock, so that a hang is not ours: it is run once more. */
export function despiteHangs(test) {
  return () =>
    test().catch((error) => error instanceof AirscanHang ? test() : Promise.reject(error));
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
