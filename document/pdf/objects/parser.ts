/** PDF syntax to values, for a file's objects and for the operators that draw a page. */

import { BadPdf, type Dict, Name, PdfString, Ref, textOf, type Value } from "./values.ts";

/** A bare word that is no value: `obj`, an operator, or a closing bracket. */
export class Keyword {
  constructor(readonly word: string) {}
}

const REGULAR = 0, SPACE = 1, DELIMITER = 2;
const KINDS = new Uint8Array(256);
for (const char of "\0\t\n\f\r ") KINDS[char.charCodeAt(0)] = SPACE;
for (const char of "%()/<>[]{}") KINDS[char.charCodeAt(0)] = DELIMITER;

const LINE_FEED = 10, RETURN = 13, PERCENT = 37, GREATER = 62, CAPITAL_R = 82;
const ESCAPES: Readonly<Record<string, string>> = { n: "\n", r: "\r", t: "\t", b: "\b", f: "\f" };
const CONSTANTS = new Map<string, Value>([["true", true], ["false", false], ["null", null]]);
/** Real files nest a few levels deep; the limit keeps the stack from overflowing. */
const MAX_DEPTH = 200;

export function isSpace(byte: number): boolean {
  return KINDS[byte] === SPACE;
}

export function isKeyword(token: Value | Keyword | undefined, word: string): boolean {
  return token instanceof Keyword && token.word === word;
}

/** Where `word` next stands, or -1. */
export function find(bytes: Uint8Array, word: string, from = 0): number {
  const first = word.charCodeAt(0);
  for (let at = bytes.indexOf(first, from); at >= 0; at = bytes.indexOf(first, at + 1)) {
    let same = 1;
    while (same < word.length && bytes[at + same] === word.charCodeAt(same)) same++;
    if (same === word.length) return at;
  }
  return -1;
}

export class Parser {
  /** Whether something was passed over or guessed. */
  isFlawed = false;

  constructor(readonly bytes: Uint8Array, public at = 0) {}

  skipSpace(): void {
    const { bytes } = this;
    for (let inComment = false; this.at < bytes.length; this.at++) {
      const byte = bytes[this.at];
      if (byte === PERCENT) inComment = true;
      else if (byte === LINE_FEED || byte === RETURN) inComment = false;
      else if (!inComment && !isSpace(byte)) return;
    }
  }

  /** Undefined at the end. */
  next(depth = 0): Value | Keyword | undefined {
    if (depth > MAX_DEPTH) throw new BadPdf("its objects are nested too deeply");
    this.skipSpace();
    const { bytes } = this, first = bytes[this.at];
    if (first === undefined) return undefined;
    if (KINDS[first] === REGULAR) return this.bare();
    const char = String.fromCharCode(first), isDouble = bytes[++this.at] === first;
    if (char === "/") return this.name();
    if (char === "(") return this.literalString();
    if (char === "[") return this.itemsUpTo("]", depth);
    if (char === "<" && !isDouble) return this.hexString();
    if (!isDouble || (char !== "<" && char !== ">")) return new Keyword(char);
    this.at++;
    return char === "<" ? this.dictionary(depth) : new Keyword(">>");
  }

  value(): Value {
    const value = this.next();
    if (value === undefined || value instanceof Keyword) throw new BadPdf("an object is missing");
    return value;
  }

  integer(): number {
    this.skipSpace();
    const word = this.word();
    if (!/^\d{1,15}$/.test(word)) throw new BadPdf("a number is missing");
    return Number(word);
  }

  /** Steps over `word` if it comes next. Some writers put nothing between it and what follows. */
  take(word: string): boolean {
    this.skipSpace();
    const isNext = textOf(this.bytes.subarray(this.at, this.at + word.length)) === word;
    if (isNext) this.at += word.length;
    return isNext;
  }

  private word(): string {
    let word = "";
    while (KINDS[this.bytes[this.at]] === REGULAR) {
      word += String.fromCharCode(this.bytes[this.at++]);
    }
    return word;
  }

  private bare(): Value | Keyword {
    const word = this.word();
    if (/^\d+$/.test(word)) return this.reference(Number(word)) ?? this.finite(word);
    if (/^[+-]?(\d+\.?\d*|\.\d+)$/.test(word)) return this.finite(word);
    const constant = CONSTANTS.get(word);
    return constant === undefined ? new Keyword(word) : constant;
  }

  private finite(word: string): number {
    return Number.isFinite(Number(word)) ? Number(word) : 0;
  }

  private reference(number: number): Ref | undefined {
    const { at, bytes } = this;
    this.skipSpace();
    const generation = this.word();
    this.skipSpace();
    const isR = bytes[this.at] === CAPITAL_R && KINDS[bytes[this.at + 1]] !== REGULAR;
    const isReference = isR && /^\d{1,5}$/.test(generation) && Number.isSafeInteger(number);
    this.at = isReference ? this.at + 1 : at;
    return isReference ? new Ref(number, Number(generation)) : undefined;
  }

  private name(): Name {
    const byte = (_: string, hex: string): string => String.fromCharCode(parseInt(hex, 16));
    return new Name(this.word().replace(/#([\da-f]{2})/gi, byte));
  }

  private literalString(): PdfString {
    const { bytes } = this, start = this.at;
    for (let open = 1; open > 0;) {
      if (this.at >= bytes.length) throw new BadPdf("a string has no end");
      const char = String.fromCharCode(bytes[this.at++]);
      if (char === "\\") this.at++;
      else if (char === "(") open++;
      else if (char === ")") open--;
    }
    const unescaped = textOf(bytes.subarray(start, this.at - 1)).replace(
      /\\([0-7]{1,3})|\\(?:\r\n?|\n)|\\(.)/gs,
      (_, octal?: string, char: string = "") =>
        octal ? String.fromCharCode(parseInt(octal, 8) & 255) : ESCAPES[char] ?? char,
    );
    return new PdfString(unescaped);
  }

  private hexString(): PdfString {
    const end = this.bytes.indexOf(GREATER, this.at);
    if (end < 0) throw new BadPdf("a string has no end");
    const bytes = fromLooseHex(this.bytes.subarray(this.at, end));
    this.at = end + 1;
    return new PdfString(textOf(bytes));
  }

  private itemsUpTo(closer: string, depth: number): Value[] {
    const items: Value[] = [];
    for (let item; !isKeyword(item = this.next(depth + 1), closer);) {
      if (item === undefined || isKeyword(item, "endobj")) throw new BadPdf("a list has no end");
      this.isFlawed ||= item instanceof Keyword;
      items.push(item instanceof Keyword ? null : item);
    }
    return items;
  }

  private dictionary(depth: number): Dict {
    const items = this.itemsUpTo(">>", depth), result: Dict = new Map();
    for (let i = 0; i < items.length; i++) {
      const key = items[i];
      if (!(key instanceof Name) || ++i === items.length) this.isFlawed = true;
      else if (items[i] !== null) result.set(key.name, items[i]);
    }
    return result;
  }
}

/** Passes over all that is no digit; a missing last digit is 0. */
export function fromLooseHex(text: Uint8Array): Uint8Array {
  const digits = textOf(text).replace(/>.*|[^\da-f]/gis, "");
  return Uint8Array.fromHex(digits.length % 2 ? `${digits}0` : digits);
}
