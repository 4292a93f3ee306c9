/** The directories of tagged fields that TIFF, BigTIFF and EXIF are made of. */

import { CENTIMETRES_PER_INCH, damaged, Fields, statedResolution } from "./codec.ts";
import { TAG, TYPE, UNIT } from "./tiff_tags.ts";

/** The size of one value, by field type. */
const VALUE_SIZES = [0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4, 0, 0, 8, 8, 8];
const BIG_TIFF = 43;

interface Entry {
  readonly type: number;
  readonly count: number;
  readonly offset: number;
}

export class Directory {
  constructor(readonly file: Fields, private readonly entries: ReadonlyMap<number, Entry>) {}

  has(tag: number): boolean {
    return this.entries.has(tag);
  }

  /** A field's values as they are stored. Empty if it is absent. */
  bytes(tag: number): Uint8Array {
    const entry = this.entries.get(tag);
    if (!entry) return new Uint8Array();
    return this.file.slice(entry.offset, entry.count * VALUE_SIZES[entry.type]);
  }

  /** Up to `limit` values of a field. None if it is absent. */
  numbers(tag: number, limit: number): number[] {
    const entry = this.entries.get(tag), { file } = this, values: number[] = [];
    for (let i = 0; entry && i < Math.min(limit, entry.count); i++) {
      const size = VALUE_SIZES[entry.type], at = entry.offset + i * size;
      if (entry.type === TYPE.rational) values.push(file.u32(at) / file.u32(at + 4));
      else if (entry.type === TYPE.float) values.push(file.f32(at));
      else {values.push(
          file[size === 1 ? "u8" : size === 2 ? "u16" : size === 4 ? "u32" : "u64"](at),
        );}
    }
    return values;
  }

  number(tag: number, fallback: number): number {
    return this.numbers(tag, 1)[0] ?? fallback;
  }

  resolution(): ReturnType<typeof statedResolution> {
    const x = this.number(TAG.xResolution, 0), y = this.number(TAG.yResolution, x);
    const unit = this.number(TAG.resolutionUnit, UNIT.inch);
    // Without a unit, only a fax's unequal densities are worth keeping; they are meant per inch.
    if (unit === UNIT.none && x === y) return {};
    return statedResolution(x, y, unit === UNIT.centimetre ? CENTIMETRES_PER_INCH : 1);
  }
}

/** The chain of directories. One that leads back into itself ends there. */
export function* readDirectories(bytes: Uint8Array): Generator<Directory> {
  const file = new Fields(bytes, bytes[0] === "I".charCodeAt(0));
  const isBig = file.u16(2) === BIG_TIFF, word = isBig ? 8 : 4, entrySize = 4 + 2 * word;
  const readWord = (at: number): number => isBig ? file.u64(at) : file.u32(at);
  const seen = new Set([0]);
  let at = readWord(word);
  if (at === 0) throw damaged("it has no TIFF directory");
  while (!seen.has(at)) {
    seen.add(at);
    const entries = new Map<number, Entry>(), entryCount = isBig ? file.u64(at) : file.u16(at);
    at += isBig ? 8 : 2;
    for (let i = 0; i < entryCount; i++, at += entrySize) {
      const type = file.u16(at + 2), count = readWord(at + 4), value = at + 4 + word;
      if (!VALUE_SIZES[type]) continue;
      const offset = count * VALUE_SIZES[type] <= word ? value : readWord(value);
      entries.set(file.u16(at), { type, count, offset });
    }
    yield new Directory(file, entries);
    at = readWord(at);
  }
}
