/** The objects of a PDF file, and how they are written. In strings each character is one byte. */

import { bytesOf } from "../file.ts";

export class Name {
  constructor(readonly name: string) {}
}

export class PdfString {
  constructor(readonly bytes: string) {}

  static of(text: string): PdfString {
    if (/^[ -~]*$/.test(text)) return new PdfString(text);
    const units = text.split("").map((unit) => unit.charCodeAt(0));
    return new PdfString(`\xfe\xff${textOf(Uint8Array.from(units.flatMap((u) => [u >> 8, u])))}`);
  }

  /** For people to read. PDFDocEncoding is taken for Latin-1, which has the same letters. */
  get text(): string {
    const { bytes } = this;
    if (bytes.startsWith("\xfe\xff")) return new TextDecoder("utf-16be").decode(bytesOf(bytes));
    return bytes.startsWith("\xef\xbb\xbf") ? new TextDecoder().decode(bytesOf(bytes)) : bytes;
  }
}

export class Ref {
  constructor(readonly number: number, readonly generation = 0) {}
}

export class Stream {
  /** `data` gives the bytes decrypted, and still under the dictionary's filters. */
  constructor(readonly dict: Dict, readonly data: () => Uint8Array) {}
}

/** PDF syntax that is written as it is, such as a reference to an object of the new file. */
export class Verbatim {
  /** A function is called no sooner than the value is written. */
  constructor(readonly syntax: string | (() => string)) {}
}

export type Dict = Map<string, Value>;
export type Value =
  | null
  | boolean
  | number
  | Name
  | PdfString
  | Ref
  | Stream
  | Verbatim
  | Dict
  | Value[];

/** Why a file's objects cannot be read. */
export class BadPdf extends Error {}

/** A copy of `base` with these entries. One that is undefined is left out. */
export function dict(entries: Readonly<Record<string, Value | undefined>>, base?: Dict): Dict {
  const result = new Map(base);
  for (const [key, value] of Object.entries(entries)) {
    if (value === undefined) result.delete(key);
    else result.set(key, value);
  }
  return result;
}

export function nameOf(value: Value | undefined): string | undefined {
  return value instanceof Name ? value.name : undefined;
}

/** Arguments to one call are limited in number. */
const CHUNK = 8192;

/** One character for each byte. `TextDecoder`'s Latin-1 is Windows-1252, and so will not do. */
export function textOf(bytes: Uint8Array): string {
  let text = "";
  for (let at = 0; at < bytes.length; at += CHUNK) {
    text += Reflect.apply(String.fromCharCode, undefined, bytes.subarray(at, at + CHUNK));
  }
  return text;
}

export function nameSyntax(name: string): string {
  const escaped = (char: string): string => `#${char.charCodeAt(0).toString(16).padStart(2, "0")}`;
  return `/${name.replace(/[^!-~]|[#%()/<>[\]{}]/g, escaped)}`;
}

/** PDF has no exponents. */
function numberSyntax(value: number): string {
  if (!String(value).includes("e")) return String(value);
  return Math.abs(value) < 1 ? value.toFixed(20) : `${BigInt(value)}.0`;
}

/** `indirect` gives the syntax for what is, or must become, an object of its own. */
export function serialise(value: Value, indirect: (value: Ref | Stream) => string): string {
  if (value instanceof Ref || value instanceof Stream) return indirect(value);
  if (value instanceof Name) return nameSyntax(value.name);
  if (value instanceof Verbatim) {
    return typeof value.syntax === "string" ? value.syntax : value.syntax();
  }
  if (value instanceof PdfString) {
    const { bytes } = value;
    return /[^ -~]|[()\\]/.test(bytes) ? `<${bytesOf(bytes).toHex()}>` : `(${bytes})`;
  }
  if (Array.isArray(value)) return `[${value.map((item) => serialise(item, indirect)).join(" ")}]`;
  if (value instanceof Map) {
    const entries = [...value].map(([key, item]) =>
      `${nameSyntax(key)} ${serialise(item, indirect)}`
    );
    return `<<${entries.join("")}>>`;
  }
  return typeof value === "number" ? numberSyntax(value) : String(value);
}

/** For a value without streams, whose references stay as they are. */
export function syntaxOf(value: Value): string {
  return serialise(value, (one) => {
    if (one instanceof Stream) throw new BadPdf("a stream stands where none may");
    return `${one.number} ${one.generation} R`;
  });
}
