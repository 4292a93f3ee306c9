/** `scanimage -T`: reads of awkward sizes from the start of a scan. */

import type { Device } from "../../scan/device.ts";
import { ScanError } from "../../scan/status.ts";
import { pause, unlessAborted } from "../../scan/waiting.ts";
import { frameName, frameSize, type Voice } from "../voice.ts";

/** A line, a byte, powers of two up to a line, and then one less than each on the way down. */
function steps(bytesPerLine: number): [label: string, size: number][] {
  const powers = Array.from({ length: Math.ceil(Math.log2(bytesPerLine)) }, (_, i) => 2 << i);
  const sizes = [...powers, ...powers.slice(1).reverse().map((power) => power - 1)];
  return [
    [`reading one scanline, ${bytesPerLine} bytes...\t`, bytesPerLine],
    ["reading one byte...\t\t", 1],
    ...sizes.map((size): [string, number] => [`stepped read, ${size} bytes... \t`, size]),
  ];
}

/** Returns the exit status: that of the first read that fails. */
export async function testReads(
  device: Device,
  voice: Voice,
  signal: AbortSignal,
): Promise<number> {
  const frame = await unlessAborted(device.start(), signal).catch((error) => {
    throw error instanceof ScanError ? Object.assign(error, { step: "start" }) : error;
  });
  voice.warn(frameSize(frame));
  voice.warn(`acquiring ${frameName(frame)} frame, ${frame.depth} bits/sample`);
  for (const [label, size] of steps(Math.max(1, frame.bytesPerLine))) {
    try {
      let count;
      while ((count = await unlessAborted(device.read(new Uint8Array(size)), signal)) === 0) {
        await pause(1, signal);
      }
      if (count === null) {
        voice.warn(`${label}SKIP (the frame has ended)`);
        break;
      }
      if (count > size) throw new ScanError("io-error", `a read of ${size} bytes gave ${count}`);
      voice.warn(`${label}PASS`);
    } catch (error) {
      if (!(error instanceof ScanError)) throw error;
      voice.warn(`${label}FAIL Error: ${error.message}`);
      return error.exitStatus;
    }
  }
  return 0;
}
