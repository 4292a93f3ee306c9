/** Wraps a bundle and the running Deno in one file, behind the script launcher.sh. */

import { Buffer } from "node:buffer";
import { createHash } from "node:crypto";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import launcher from "./launcher.sh" with { type: "text" };
import start from "./start.sh" with { type: "text" };

/** `stage` holds the bundle in `app/`. */
export function selfExtracting(stage: string): Uint8Array {
  Deno.copyFileSync(Deno.execPath(), join(stage, "deno"));
  const files = Array.from(Deno.readDirSync(join(stage, "app")), ({ name }) => `app/${name}`)
    .sort().concat("start");
  Deno.writeTextFileSync(join(stage, "start"), start, { mode: 0o755 });
  const hash = createHash("sha256").update(launcher);
  for (const name of ["deno", ...files]) {
    if (!/^[\w./-]+$/.test(name)) {
      throw new Error(`${name}: not a name that the shell leaves alone`);
    }
    hash.update(name).update(Deno.readFileSync(join(stage, name)));
  }
  const tar = new Deno.Command("tar", { args: ["-cf", "-", "deno", ...files], cwd: stage })
    .outputSync();
  if (!tar.success) throw new Error(new TextDecoder().decode(tar.stderr));
  const script = launcher
    .replaceAll("@ID@", hash.digest("hex").slice(0, 16))
    .replace("@FILES@", files.join(" "))
    .replace("@PAYLOAD_LINE@", String(launcher.split("\n").length));
  return Buffer.concat([Buffer.from(script), gzipSync(tar.stdout, { level: 2 })]);
}
