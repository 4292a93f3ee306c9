/**
 * eSCL's XML. Elements are found by their path of local names, because devices get the namespaces
 * wrong and reuse names inside their own blocks.
 */

import { parseXml, XmlElement } from "@rgrove/parse-xml";
import { causeOf } from "../../base/errors.ts";
import { ScanError } from "../../scan/status.ts";

export type { XmlElement };

const NAMESPACES = 'xmlns:scan="http://schemas.hp.com/imaging/escl/2011/05/03" ' +
  'xmlns:pwg="http://www.pwg.org/schemas/2010/12/sm"';

function localName({ name }: XmlElement): string {
  return name.slice(name.indexOf(":") + 1);
}

/** The root element, which must be called `rootName`. Entities that a DTD defines are not expanded. */
export function readDocument(bytes: Uint8Array, rootName: string): XmlElement {
  // Firmware pads its replies, and does not always escape the ampersand in a name or address.
  const text = new TextDecoder().decode(bytes).replaceAll("\0", "").trim()
    .replace(/&(?!#?\w+;)/g, "&amp;");
  let root: XmlElement | null;
  try {
    root = parseXml(text, { ignoreUndefinedEntities: true }).root;
  } catch (cause) {
    const problem = causeOf(cause).split("\n", 1)[0];
    throw new ScanError("io-error", `${rootName} is not well-formed XML: ${problem}`, { cause });
  }
  if (root && localName(root) === rootName) return root;
  throw new ScanError("io-error", `expected ${rootName}, but the document is <${root?.name}>`);
}

/** Every element at a path such as `Adf/AdfOptions/AdfOption`. */
export function all(parent: XmlElement | undefined, path: string): XmlElement[] {
  return path.split("/").reduce(
    (found, step) =>
      found.flatMap(({ children }) => children).filter((child): child is XmlElement =>
        child instanceof XmlElement && localName(child) === step
      ),
    parent ? [parent] : [],
  );
}

export function texts(parent: XmlElement | undefined, path: string): string[] {
  return all(parent, path).map(({ text }) => text.trim());
}

export function text(parent: XmlElement | undefined, path: string): string | undefined {
  return texts(parent, path)[0] || undefined;
}

/** The whole number at a path, or undefined if there is anything else. */
export function integer(parent: XmlElement | undefined, path: string): number | undefined {
  const digits = text(parent, path) ?? "";
  return /^[-+]?\d{1,9}$/.test(digits) ? Number(digits) : undefined;
}

/** An element to write: its name, then its text or its children. One with no content is left out. */
export type Tag = readonly [string, string | number | boolean | undefined | readonly Tag[]];

function escaped(value: string): string {
  return value.replace(/[\p{Cc}\ufffe\uffff]/gu, " ")
    .replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function lines([name, content]: Tag): string[] {
  if (content === undefined) return [];
  if (typeof content !== "object") return [`<${name}>${escaped(String(content))}</${name}>`];
  return [`<${name}>`, ...content.flatMap(lines).map((line) => `  ${line}`), `</${name}>`];
}

export function writeDocument(rootName: string, children: readonly Tag[]): Uint8Array<ArrayBuffer> {
  const [, ...rest] = lines([`scan:${rootName}`, children]);
  const head = ['<?xml version="1.0" encoding="UTF-8"?>', `<scan:${rootName} ${NAMESPACES}>`];
  return new TextEncoder().encode([...head, ...rest, ""].join("\n"));
}
