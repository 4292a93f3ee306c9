/**
 * Scanners' XML. Elements are found by their path of local names, because devices get the namespaces
 * wrong and reuse names inside their own blocks.
 */

import { parseXml, XmlElement } from "@rgrove/parse-xml";
import { causeOf } from "../../base/errors.ts";
import { ScanError } from "../../scan/status.ts";

export type { XmlElement };

export function localName({ name }: XmlElement): string {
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

export function children(parent: XmlElement): XmlElement[] {
  return parent.children.filter((child) => child instanceof XmlElement);
}

/** Every element at a path such as `Adf/AdfOptions/AdfOption`. */
export function all(parent: XmlElement | undefined, path: string): XmlElement[] {
  return path.split("/").reduce(
    (found, step) => found.flatMap(children).filter((child) => localName(child) === step),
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

/** An element to write. One whose content is undefined is left out. */
export type Tag = readonly [
  name: string,
  content: string | number | boolean | undefined | readonly Tag[],
  attributes?: Readonly<Record<string, string>>,
];

/** One element of this name for each value. */
export function each(name: string, values: readonly (string | number)[]): Tag[] {
  return values.map((value) => [name, value]);
}

function escaped(value: string): string {
  return value.replace(/[\p{Cc}\ufffe\uffff]/gu, " ")
    .replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function lines([name, content, attributes = {}]: Tag): string[] {
  if (content === undefined) return [];
  const pairs = Object.entries(attributes).map(([key, value]) => ` ${key}="${escaped(value)}"`);
  const start = `<${name}${pairs.join("")}>`;
  if (typeof content !== "object") return [`${start}${escaped(String(content))}</${name}>`];
  return [start, ...content.flatMap(lines).map((line) => `  ${line}`), `</${name}>`];
}

export function writeXml(root: Tag): Uint8Array<ArrayBuffer> {
  const document = ['<?xml version="1.0" encoding="UTF-8"?>', ...lines(root), ""];
  return new TextEncoder().encode(document.join("\n"));
}
