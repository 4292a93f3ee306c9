/**
 * The part of DNS that finding a service takes. Names are labels joined by dots; a dot or backslash
 * within a label, which instance names may have, is escaped by a backslash.
 *
 * The dns-packet package cannot serve: it takes such a dot for the end of a label, so the scanner
 * could not be asked about, and one bad record of any type costs it the whole packet.
 */

import { ByteBuffer } from "../../image/codecs/encoder.ts";

const TYPES = { A: 1, PTR: 12, TXT: 16, AAAA: 28, SRV: 33 } as const;

export interface Question {
  readonly name: string;
  readonly type: keyof typeof TYPES;
}

type Content =
  | { readonly type: "A" | "AAAA"; readonly data: string }
  | { readonly type: "PTR"; readonly data: string }
  | { readonly type: "TXT"; readonly data: readonly string[] }
  | { readonly type: "SRV"; readonly data: { readonly target: string; readonly port: number } };

export type DnsRecord = { readonly name: string; readonly ttl: number } & Content;

const INTERNET = 1;
const IS_RESPONSE = 0x8000;
/** A length byte from here up is the start of a pointer to the rest of the name. */
const POINTER = 0xc0;
const MAX_LABEL_BYTES = 63;
/** Labels and pointers in one name. This also ends a loop of pointers. */
const MAX_STEPS = 128;

export const unescapeLabel = (label: string): string => label.replace(/\\(.)/gs, "$1");

export function encodeQuery(id: number, questions: readonly Question[]): Uint8Array {
  const packet = new ByteBuffer().u16(id).u16(0).u16(questions.length).u16(0).u16(0).u16(0);
  for (const { name, type } of questions) {
    for (const label of name.match(/(\\.|[^.\\])+/gs) ?? []) {
      const bytes = new TextEncoder().encode(unescapeLabel(label)).subarray(0, MAX_LABEL_BYTES);
      packet.u8(bytes.length).append(bytes);
    }
    packet.u8(0).u16(TYPES[type]).u16(INTERNET);
  }
  return packet.take();
}

class Malformed extends Error {}

class Cursor {
  constructor(readonly packet: Uint8Array, public at = 0, readonly end = packet.length) {}

  bytes(length: number): Uint8Array {
    if (this.at + length > this.end) throw new Malformed();
    return this.packet.subarray(this.at, this.at += length);
  }

  number(length: number): number {
    return this.bytes(length).reduce((sum, byte) => sum * 256 + byte, 0);
  }

  text(length: number): string {
    return new TextDecoder().decode(this.bytes(length));
  }

  name(steps = MAX_STEPS): string {
    const length = this.number(1);
    if (length === 0) return "";
    if (steps === 0 || (length > MAX_LABEL_BYTES && length < POINTER)) throw new Malformed();
    if (length >= POINTER) {
      return new Cursor(this.packet, (length - POINTER) * 256 + this.number(1)).name(steps - 1);
    }
    const label = this.text(length).replace(/[.\\]/g, "\\$&"), rest = this.name(steps - 1);
    return rest ? `${label}.${rest}` : label;
  }
}

function readContent(type: number, field: Cursor): Content | undefined {
  switch (type) {
    case TYPES.A:
      return { type: "A", data: field.bytes(4).join(".") };
    case TYPES.AAAA: {
      const groups = field.bytes(16).toHex().match(/..../g)!;
      // URL knows the short form, which is what a sender's address is compared with.
      return { type: "AAAA", data: new URL(`http://[${groups.join(":")}]`).hostname.slice(1, -1) };
    }
    case TYPES.PTR:
      return { type: "PTR", data: field.name() };
    case TYPES.SRV: {
      const [_priority, _weight, port] = [2, 2, 2].map((length) => field.number(length));
      return { type: "SRV", data: { port, target: field.name() } };
    }
    case TYPES.TXT: {
      const data = [];
      while (field.at < field.end) data.push(field.text(field.number(1)));
      return { type: "TXT", data };
    }
  }
}

/** The records of a response, as far as it makes sense: other hosts' packets may hold anything. */
export function decodeResponse(packet: Uint8Array): DnsRecord[] {
  const cursor = new Cursor(packet), records: DnsRecord[] = [];
  try {
    const [_id, flags, questions, ...sections] = Array.from({ length: 6 }, () => cursor.number(2));
    if (!(flags & IS_RESPONSE)) return [];
    for (let i = 0; i < questions; i++) {
      cursor.name();
      cursor.bytes(4);
    }
    for (let left = sections.reduce((a, b) => a + b); left > 0; left--) {
      const name = cursor.name();
      const [type, _class, ttl, length] = [2, 2, 4, 2].map((length) => cursor.number(length));
      cursor.bytes(length);
      const content = readContent(type, new Cursor(packet, cursor.at - length, cursor.at));
      if (content) records.push({ name, ttl, ...content });
    }
  } catch (error) {
    if (!(error instanceof Malformed)) throw error;
  }
  return records;
}
