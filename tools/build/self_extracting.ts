/** Wraps a bundle and a Deno in one file, behind the script launcher.sh. */

import { Buffer } from "node:buffer";
import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { OutputFile } from "../../base/files.ts";
import launcher from "./launcher.sh" with { type: "text" };
import { hostRuntime, type Runtime } from "./runtime.ts";
import start from "./start.sh" with { type: "text" };
import { TAR_END, tarEntry } from "./tar.ts";

const CACHE = join(import.meta.dirname!, "../../node_modules/.cache/platen");

/** Compressing Deno takes most of a build, so it is a gzip member of its own, which is kept. */
function packedRuntime({ id, read }: Runtime): Uint8Array {
  const path = join(CACHE, `deno-${id}.gz`);
  if (existsSync(path)) return Deno.readFileSync(path);
  const packed = gzipSync(tarEntry("deno", read(), 0o700));
  Deno.mkdirSync(CACHE, { recursive: true });
  using file = new OutputFile(path);
  file.write(packed);
  file.commit();
  return packed;
}

/** `stage` holds the bundle in `app/`. */
export function selfExtracting(stage: string, deno: Runtime = hostRuntime()): Uint8Array {
  const files = Array.from(Deno.readDirSync(join(stage, "app")), ({ name }) => `app/${name}`)
    .sort();
  const unfit = files.find((name) => !/^[\w./-]{1,99}$/.test(name));
  if (unfit) throw new Error(`${unfit}: too long for tar, or not left alone by the shell`);
  const program = Buffer.concat([
    tarEntry("start", Buffer.from(start), 0o700),
    ...files.map((name) => tarEntry(name, Deno.readFileSync(join(stage, name)), 0o600)),
    TAR_END,
  ]);
  const runtime = packedRuntime(deno);
  const digest = createHash("sha256").update(launcher).update(runtime).update(program);
  const script = launcher
    .replaceAll("@ID@", digest.digest("hex").slice(0, 16))
    .replace("@TARGET@", deno.target)
    .replace("@FILE_COUNT@", String(files.length))
    .replace("@PAYLOAD_LINE@", String(launcher.split("\n").length));
  return Buffer.concat([Buffer.from(script), runtime, gzipSync(program)]);
}
