/** Where a file's objects lie: by its own tables, or by searching it if those are broken. */

import { find, isSpace, Parser } from "./parser.ts";
import { BadPdf, type Dict, nameOf, Ref, Stream, textOf, type Value } from "./values.ts";

/** At an offset, in an object stream, or deleted. */
export type Place =
  | { readonly offset: number; readonly generation: number }
  | { readonly container: number }
  | null;

export interface CrossReference {
  readonly places: Map<number, Place>;
  readonly trailer: Dict;
  /** The newest table. Absent if the objects had to be searched for. */
  readonly table?: { readonly offset: number; readonly isStream: boolean };
}

export interface StoredObject {
  readonly ref: Ref;
  /** Still encrypted. */
  readonly value: Value;
  readonly end: number;
  readonly isFlawed: boolean;
}

/** The highest number that the standard allows an object. */
export const MAX_OBJECTS = 2 ** 23 - 1;
/** How far from the end `startxref` is looked for, not counting zeros. */
const TAIL_LENGTH = 1 << 16;
const LINE_FEED = 10, RETURN = 13, BLANK = 32;

/** The object at `offset`. `resolve` is for a stream's length, which may be another object. */
export function objectAt(
  bytes: Uint8Array,
  offset: number,
  resolve: (value: Value | undefined) => Value | undefined = (value) => value,
): StoredObject {
  const parser = new Parser(bytes, offset), ref = new Ref(parser.integer(), parser.integer());
  if (!parser.take("obj")) throw new BadPdf("an object is not where its table says");
  if (parser.take("endobj")) return { ref, value: null, end: parser.at, isFlawed: true };
  let value = parser.value();
  if (value instanceof Map && parser.take("stream")) {
    const data = streamData(parser, resolve(value.get("Length")));
    value = new Stream(value, () => data);
  }
  const isFlawed = !parser.take("endobj") || parser.isFlawed;
  return { ref, value, end: parser.at, isFlawed };
}

function streamData(parser: Parser, length: Value | undefined): Uint8Array {
  const { bytes } = parser;
  let start = parser.at;
  while (bytes[start] === BLANK) start++;
  if (bytes[start] === RETURN) start++;
  if (bytes[start] === LINE_FEED) start++;
  if (typeof length === "number" && Number.isInteger(length) && length >= 0) {
    parser.at = start + length;
    if (parser.take("endstream")) return bytes.subarray(start, start + length);
  }
  let end = find(bytes, "endstream", start);
  if (end < 0) throw new BadPdf("a stream has no end");
  parser.at = end + "endstream".length;
  parser.isFlawed = true;
  if (end > start && bytes[end - 1] === LINE_FEED) end--;
  if (end > start && bytes[end - 1] === RETURN) end--;
  return bytes.subarray(start, end);
}

interface Section {
  readonly places: (readonly [number, Place])[];
  readonly trailer: Dict;
  readonly isStream: boolean;
}

function textSection(parser: Parser): Section {
  const places: Section["places"] = [];
  while (!parser.take("trailer")) {
    const first = parser.integer(), count = parser.integer();
    for (let number = first; number < first + count; number++) {
      const place = { offset: parser.integer(), generation: parser.integer() };
      const isInUse = parser.take("n");
      if (!isInUse && !parser.take("f")) throw new BadPdf("its table of objects is damaged");
      places.push([number, isInUse ? place : null]);
    }
  }
  const trailer = parser.value();
  if (!(trailer instanceof Map)) throw new BadPdf("it has no trailer");
  return { places, trailer, isStream: false };
}

function counts(value: Value | undefined): number[] {
  const isCount = (item: Value): item is number => Number.isInteger(item) && Number(item) >= 0;
  if (Array.isArray(value) && value.every(isCount)) return value;
  throw new BadPdf("its table of objects is damaged");
}

function streamSection(trailer: Dict, data: Uint8Array): Section {
  const widths = counts(trailer.get("W")), places: Section["places"] = [];
  const index = counts(trailer.get("Index") ?? [0, trailer.get("Size") ?? null]);
  let at = 0;
  const field = (width: number): number =>
    data.subarray(at, at += width).reduce((sum, byte) => 256 * sum + byte, 0);
  for (let i = 0; i < index.length; i += 2) {
    for (let number = index[i]; number < index[i] + index[i + 1]; number++) {
      const [stated, offset, generation] = widths.map(field), type = widths[0] ? stated : 1;
      if (at > data.length || !widths[1] || places.length > MAX_OBJECTS) {
        throw new BadPdf("its table of objects is damaged");
      }
      places.push([number, [null, { offset, generation }, { container: offset }][type] ?? null]);
    }
  }
  return { places, trailer, isStream: true };
}

/** Follows the tables from the newest back. `decode` undoes a stream's filters. */
export function readCrossReference(
  bytes: Uint8Array,
  decode: (stream: Stream) => Uint8Array,
): CrossReference {
  const end = bytes.findLastIndex((byte) => byte !== 0) + 1;
  const tail = textOf(bytes.subarray(Math.max(0, end - TAIL_LENGTH), end));
  const start = Number(/^startxref\s+(\d+)/.exec(tail.slice(tail.lastIndexOf("startxref")))?.[1]);
  const seen = new Set<number>();
  function sectionAt(offset: Value): Section {
    if (typeof offset !== "number" || !(offset > 0) || seen.has(offset)) {
      throw new BadPdf("its table of objects cannot be found");
    }
    seen.add(offset);
    const parser = new Parser(bytes, offset);
    if (parser.take("xref")) return textSection(parser);
    const { value } = objectAt(bytes, offset);
    if (!(value instanceof Stream)) throw new BadPdf("its table of objects cannot be found");
    return streamSection(value.dict, decode(value));
  }
  const newest = sectionAt(start), places = new Map<number, Place>();
  for (let section: Section | undefined = newest; section;) {
    // A hybrid file lists as deleted what older readers are not to see.
    const hybrid = section.trailer.get("XRefStm"), previous = section.trailer.get("Prev");
    const hidden = hybrid && !seen.has(Number(hybrid)) ? sectionAt(hybrid).places : [];
    const inUse = section.places.filter(([, place]) => place);
    for (const [number, place] of [...inUse, ...hidden, ...section.places]) {
      if (number > MAX_OBJECTS) throw new BadPdf("its table of objects is damaged");
      if (!places.has(number)) places.set(number, place);
    }
    section = previous ? sectionAt(previous) : undefined;
  }
  return { places, trailer: newest.trailer, table: { offset: start, isStream: newest.isStream } };
}

/** The result of `action`, unless the file is too damaged for it. */
export function unlessBad<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch (error) {
    if (error instanceof BadPdf) return undefined;
    throw error;
  }
}

/** Room for two numbers and the spaces around them. */
const HEADER_LENGTH = 32;

/** Of objects with one number, the last counts. Those in object streams are not listed. */
export function searchForObjects(bytes: Uint8Array): CrossReference {
  const places = new Map<number, Place>(), trailers: (readonly [number, Dict])[] = [];
  const streams: (readonly [start: number, end: number])[] = [];
  for (let at = 0; (at = find(bytes, "obj", at + 1)) >= 0;) {
    if (!isSpace(bytes[at - 1])) continue;
    const before = textOf(bytes.subarray(Math.max(0, at - HEADER_LENGTH), at));
    const header = /\d+\s+\d+\s+$/.exec(before)?.[0], offset = at - (header?.length ?? 0);
    const found = header && unlessBad(() => objectAt(bytes, offset));
    if (!found || found.ref.number > MAX_OBJECTS) continue;
    const { ref: { number, generation }, value } = found;
    places.set(number, { offset, generation });
    if (value instanceof Stream) {
      streams.push([offset, found.end]);
      if (nameOf(value.dict.get("Type")) === "XRef") trailers.push([offset, value.dict]);
    }
    at = found.end - 1;
  }
  for (let at = 0; (at = find(bytes, "trailer", at + 1)) >= 0;) {
    // An attachment may be a PDF with a trailer of its own.
    if (streams.some(([start, end]) => start < at && at < end)) continue;
    const value = unlessBad(() => new Parser(bytes, at + "trailer".length).value());
    if (value instanceof Map) trailers.push([at, value]);
  }
  const entries = trailers.sort(([a], [b]) => a - b).flatMap(([, trailer]) => [...trailer]);
  return { places, trailer: new Map(entries) };
}
