/** What a file's XMP metadata claims of it: PDF/A for archives, PDF/UA for screen readers, PDF/X for print. */

import { bytesOf } from "../file.ts";
import { unlessBad } from "../objects/cross_reference.ts";
import type { Source } from "../objects/source.ts";
import { dict, Name, Stream, textOf } from "../objects/values.ts";

const NAMESPACES = {
  "PDF/A": "http://www.aiim.org/pdfa/ns/id/",
  "PDF/UA": "http://www.aiim.org/pdfua/ns/id/",
  "PDF/X": "http://www.npes.org/pdfx/ns/id/",
} as const;

export type Standard = keyof typeof NAMESPACES;

const STANDARDS = Object.keys(NAMESPACES) as readonly Standard[];

/** The metadata's XML, with one character for each byte. */
export class Claims {
  private constructor(private readonly xml: string) {}

  static of(source: Source): Claims {
    const stream = source.stream(source.catalog.get("Metadata"));
    return new Claims(stream && unlessBad(() => textOf(source.decode(stream))) || "");
  }

  /** Such as PDF/A-2b. */
  get names(): string[] {
    return STANDARDS.flatMap((standard) => this.nameOf(standard) ?? []);
  }

  /** PDF/A wants metadata uncompressed. */
  get stream(): Stream {
    const entries = dict({ Type: new Name("Metadata"), Subtype: new Name("XML") });
    return new Stream(entries, () => bytesOf(this.xml));
  }

  nameOf(standard: Standard): string | undefined {
    const [part, level = ""] = ["part|GTS_PDFXVersion", "conformance"].map((name) =>
      new RegExp(this.valueStart(standard, name) + "([\\w/:-]+)").exec(this.xml)?.[1]
    );
    return part && (standard === "PDF/X" ? part : `${standard}-${part}${level.toLowerCase()}`);
  }

  /** What is still true once some content has no tags: not PDF/UA, and PDF/A at level B for A. */
  untagged(): Claims {
    const level = new RegExp(`(${this.valueStart("PDF/A", "conformance")})A`, "g");
    return new Claims(this.xml.replace(level, "$1B")).without("PDF/UA");
  }

  without(standard: Standard): Claims {
    const prefix = this.prefix(standard), value = `\\s*=\\s*("[^"]*"|'[^']*')`;
    const element = `<${prefix}:\\w+[^<>]*(/>|>[^<]*</${prefix}:\\w+\\s*>)`;
    const attribute = `\\s(${prefix}:\\w+|xmlns:${prefix})${value}`;
    return new Claims(this.xml.replace(new RegExp(`${element}|${attribute}`, "g"), ""));
  }

  /** A pattern for the prefixes that stand for a standard's namespace. */
  private prefix(standard: Standard): string {
    const declared = new RegExp(`xmlns:([\\w-]+)\\s*=\\s*["']${NAMESPACES[standard]}`, "g");
    const prefixes = [...this.xml.matchAll(declared)].map(([, prefix]) => prefix);
    return `(?:${prefixes.join("|") || "(?!)"})`;
  }

  /** A pattern for all that comes before the value of a property, as an attribute or an element. */
  private valueStart(standard: Standard, name: string): string {
    return `[\\s<]${this.prefix(standard)}:(?:${name})(?:\\s*=\\s*["']|[^<>]*>\\s*)`;
  }
}

/** Says what became of the claims that no longer hold. Undefined if all do. */
export function lossOf(before: readonly string[], after: readonly string[]): string | undefined {
  const lost = before.filter((name) => !after.includes(name));
  const instead = after.filter((name) => !before.includes(name));
  if (lost.length === 0) return undefined;
  const replaced = instead.length > 0 ? `, but ${instead.join(" and ")}` : "";
  return `the result no longer claims to be ${lost.join(" or ")}${replaced}`;
}
