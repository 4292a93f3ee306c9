/** Bodies of several parts, in which WSD sends a picture after its XML. */

import { ByteBuffer } from "../../image/codecs/encoder.ts";

export interface Part {
  /** Its header lines, as they are. */
  readonly head: string;
  readonly bytes: Uint8Array;
}

const encode = (text: string): Uint8Array => new TextEncoder().encode(text);
const [RETURN, LINE_FEED, DASH] = encode("\r\n-");
const MAX_HEAD_BYTES = 8192;
const MAX_PARTS = 16;

/** Undefined if the Content-Type is not of several parts. */
export function boundaryOf(contentType = ""): string | undefined {
  const found = /^\s*multipart\/.*?;\s*boundary\s*=\s*(?:"([^"]+)"|([^\s;]+))/i.exec(contentType);
  return found?.[1] ?? found?.[2];
}

function find(bytes: Uint8Array, wanted: Uint8Array, from: number): number {
  for (let at = from; (at = bytes.indexOf(wanted[0], at)) >= 0; at++) {
    if (wanted.every((byte, i) => bytes[at + i] === byte)) return at;
  }
  return bytes.length;
}

/** The Xerox WorkCentre 3025 starts no new line for a boundary, so one counts anywhere. */
export function splitParts(body: Uint8Array, boundary: string): Part[] {
  const delimiter = encode(`--${boundary}`), parts: Part[] = [];
  for (let at = find(body, delimiter, 0); parts.length < MAX_PARTS;) {
    const start = at + delimiter.length;
    if (start >= body.length || body[start] === DASH) break;
    at = find(body, delimiter, start);
    const end = body[at - 2] === RETURN && body[at - 1] === LINE_FEED ? at - 2 : at;
    const opening = body.subarray(start, Math.min(at, start + MAX_HEAD_BYTES));
    const gap = /\r?\n\r?\n/.exec(String.fromCharCode(...opening));
    if (!gap) continue;
    const bytes = body.subarray(start + gap.index + gap[0].length, end);
    parts.push({ head: gap.input.slice(0, gap.index).trim(), bytes });
  }
  return parts;
}

export function joinParts(parts: readonly Part[], boundary: string): Uint8Array<ArrayBuffer> {
  const body = new ByteBuffer();
  for (const { head, bytes } of parts) {
    body.text(`--${boundary}\r\n${head && `${head}\r\n`}\r\n`).append(bytes).text("\r\n");
  }
  return body.text(`--${boundary}--\r\n`).take();
}
