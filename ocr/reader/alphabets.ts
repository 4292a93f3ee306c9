/** Which characters the networks can give at all. */

import scout from "../model/scout.bin" with { type: "bytes" };
import { READABLE_SCRIPTS, type Script } from "../scripts.ts";

let alphabet: string | undefined;

/** From the description at the head of a network's file. */
function alphabetOf(file: Uint8Array): string {
  const length = new DataView(file.buffer, file.byteOffset).getUint32(8, true);
  return JSON.parse(new TextDecoder().decode(file.subarray(12, 12 + length))).alphabet;
}

/** Whether a code point of text in NFC can be read in any of these scripts. */
export function canRead(character: string, scripts: readonly Script[] = READABLE_SCRIPTS): boolean {
  return scripts.length > 0 && (alphabet ??= alphabetOf(scout)).includes(character);
}
