/** As much of the ustar format as the launcher needs. Equal files give equal bytes. */

import { Buffer } from "node:buffer";

const BLOCK = 512;
const OFFSETS = {
  name: 0,
  mode: 100,
  owner: 108,
  group: 116,
  size: 124,
  modified: 136,
  checksum: 148,
  type: 156,
  magic: 257,
} as const;

export const TAR_END: Uint8Array = new Uint8Array(2 * BLOCK);

export function tarEntry(name: string, contents: Uint8Array, mode: number): Uint8Array {
  const entry = Buffer.alloc(BLOCK * (1 + Math.ceil(contents.length / BLOCK)));
  const octal = (value: number, digits: number): string => value.toString(8).padStart(digits, "0");
  entry.write(name, OFFSETS.name);
  entry.write(octal(mode, 7), OFFSETS.mode);
  entry.write(octal(0, 7), OFFSETS.owner);
  entry.write(octal(0, 7), OFFSETS.group);
  entry.write(octal(contents.length, 11), OFFSETS.size);
  entry.write(octal(0, 11), OFFSETS.modified);
  entry.write(" ".repeat(8), OFFSETS.checksum);
  entry.write("0", OFFSETS.type);
  entry.write("ustar\x0000", OFFSETS.magic);
  const checksum = entry.subarray(0, BLOCK).reduce((sum, byte) => sum + byte);
  entry.write(`${octal(checksum, 6)}\0`, OFFSETS.checksum);
  entry.set(contents, BLOCK);
  return entry;
}
