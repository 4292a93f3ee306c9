/** SANE's 16-bit samples are in the order of some host; the device model's are big-endian. */

import { type FrameParameters, holdsSamples } from "../../scan/device.ts";

/** Converts the successive pieces of a frame. It may change a piece in place. */
export type Reorder = (piece: Uint8Array) => Uint8Array;

/** Swaps the bytes of 16-bit samples. Half a sample is held back until its other half comes. */
export function sampleSwapper({ depth, format, bytesPerLine }: FrameParameters): Reorder {
  if (depth !== 16 || !holdsSamples(format)) return (piece) => piece;
  // A line of odd length ends in a byte of padding, which has no partner.
  const lineBytes = bytesPerLine > 0 && bytesPerLine % 2 ? bytesPerLine : Infinity;
  let held: number | undefined, column = 0;
  return (piece) => {
    let bytes = piece, at = 0;
    if (held !== undefined) {
      bytes = new Uint8Array(piece.length + 1);
      bytes[0] = held;
      bytes.set(piece, 1);
    }
    while (true) {
      const start = at, end = Math.min(bytes.length, at + lineBytes - column);
      for (; at + 1 < end; at += 2) {
        const first = bytes[at];
        bytes[at] = bytes[at + 1];
        bytes[at + 1] = first;
      }
      column += at - start;
      if (column !== lineBytes - 1 || at === bytes.length) break;
      column = 0;
      at++;
    }
    held = bytes[at];
    return bytes.subarray(0, at);
  };
}
