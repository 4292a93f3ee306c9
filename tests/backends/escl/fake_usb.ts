import assert from "node:assert/strict";
import { pause } from "../../../scan/waiting.ts";
import { runPlaten } from "../../support/platen.ts";
import { spawnPeer } from "../../support/process.ts";
import { quietFolder } from "./mock_scanner.ts";

/** Puts a mock scanner behind a USB device, which only programs run with `options` can see. */
export async function plugIn(mock, description = {}) {
  const spec = JSON.stringify({ port: mock.port, ...description });
  const args = ["/usr/bin/python3", `${import.meta.dirname}/fake_usb.py`, spec];
  const child = spawnPeer("umockdev", "umockdev-wrapper", args, { stderr: "inherit" });
  let output = "";
  const reading = child.stdout.pipeThrough(new TextDecoderStream())
    .pipeTo(new WritableStream({ write: (text) => void (output += text) }));
  while (!output.includes("\n")) {
    const hasEnded = await Promise.race([reading.then(() => true), pause(10)]);
    assert.ok(!hasEnded, "it needs the Debian packages python3-gi and gir1.2-umockdev-1.0");
  }
  const folder = quietFolder("");
  const preload = { LD_PRELOAD: "libumockdev-preload.so.0", UMOCKDEV_DIR: output.split("\n")[0] };
  const options = { env: { ...folder.platen.env, ...preload } };
  return {
    folder,
    options,
    platen: (...args) => runPlaten(args, options),
    events: (kind) => output.split("\n").filter((line) => line.startsWith(kind)),
    async [Symbol.asyncDispose]() {
      await Promise.all([child.stdin.close(), child.status, reading]);
      folder[Symbol.dispose]();
    },
  };
}
