/** The boxes of ISO base media files, of which AVIF, HEIC and JPEG XL are made. */

import { damaged, Fields } from "./codec.ts";

export interface Box {
  readonly type: string;
  readonly body: Fields;
}

/** The lengths that stand for "the rest of the file" and "a longer field follows". */
const TO_THE_END = 0, LONG = 1;
const HEADER_SIZE = 8, LONG_HEADER_SIZE = 16;

/** The boxes from `start` on. One that runs over the end means that the file is truncated. */
export function* boxesIn(outer: Fields, start = 0): Generator<Box> {
  const end = outer.bytes.length;
  for (let at = start; at + HEADER_SIZE <= end;) {
    const stated = outer.u32(at), header = stated === LONG ? LONG_HEADER_SIZE : HEADER_SIZE;
    const length = stated === LONG ? outer.u64(at + 8) : stated === TO_THE_END ? end - at : stated;
    if (length < header) throw damaged("a box has no length");
    yield {
      type: outer.text(at + 4, 4),
      body: new Fields(outer.slice(at + header, length - header)),
    };
    at += length;
  }
}

/** The first box of a type. */
export function findBox(outer: Fields | undefined, type: string, start = 0): Fields | undefined {
  for (const box of outer ? boxesIn(outer, start) : []) if (box.type === type) return box.body;
}

/** Looks as far as the pictures' data. Phones put things that are no boxes after it. */
export function checkComplete(file: Fields): void {
  if (!findBox(file, "meta")) throw damaged("it has no picture");
  findBox(file, "mdat");
}
