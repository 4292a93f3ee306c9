/** Copies chosen pages of PDFs into a new file, with all that belongs to them, and names what cannot come. */

import { InputError } from "../../../base/errors.ts";
import { Copier } from "../amending/copier.ts";
import type { Original } from "../amending/original.ts";
import { type PdfFile, ref } from "../file.ts";
import type { Security } from "../objects/security.ts";
import { dict, Ref, syntaxOf, Verbatim } from "../objects/values.ts";
import { settleAnnotations } from "./annotations.ts";
import { Bookmarks } from "./bookmarks.ts";
import { Description } from "./description.ts";
import { Forms } from "./forms.ts";
import { Layers } from "./layers.ts";
import { Names } from "./names.ts";
import { PageLabels } from "./page_labels.ts";
import type { Entries, Merger, Part } from "./part.ts";
import { dropUnusedPictures } from "./pictures.ts";

/** A page's ties to the tags, the articles and the print parts of its own file. */
const CUT_TIES = { StructParents: undefined, B: undefined, DPart: undefined };

export class Joiner {
  private readonly description: Description;
  private readonly mergers: readonly Merger[];
  private readonly seen = new WeakSet<Uint8Array>();
  /** The input whose encryption the new file has. */
  private protector?: { readonly name: string; readonly security: Security };

  constructor(private readonly file: PdfFile, private readonly tree: number) {
    this.description = new Description(file);
    this.mergers = [
      new Forms(),
      new Bookmarks(file),
      new Names(),
      new Layers(),
      new PageLabels(),
      this.description,
    ];
  }

  /** Before anything is written: takes the newest version and the strongest protection of these. */
  prepareFor(originals: readonly Original[]): void {
    const { file } = this;
    for (const { name, source: { security, version } } of originals) {
      if (version > file.version) file.version = version;
      const isStronger = !this.protector ||
        (security?.needsPassword && !this.protector.security.needsPassword);
      if (security && isStronger) this.protector = { name, security };
    }
    file.cipher = this.protector?.security;
  }

  /** Returns the numbers of the new pages, of which the first has the index `start`. */
  async add(original: Original, start: number): Promise<number[]> {
    this.checkProtection(original);
    const { source } = original, copier = new Copier(source, this.file), lost: string[] = [];
    if (source.damage) original.warn(`it needed repair (${source.damage})`);
    // Pages that the file's own count hides were not read, and are not lost either.
    const chosen = original.isWhole ? [...source.pages.keys()] : [...original.chosen];
    const pages = chosen.map((index) => source.pages[index]);
    const part: Part = {
      source,
      copier,
      chosen,
      pages,
      start,
      isRepeat: this.seen.has(original.file),
      lose: (what) => lost.push(what),
      warn: original.warn,
    };
    this.seen.add(original.file);
    this.fence(part);
    settleAnnotations(part);
    if (!original.isWhole) { for (const page of pages) dropUnusedPictures(source, page); }
    for (const page of pages) {
      source.edit(page, { ...CUT_TIES, Parent: new Verbatim(ref(this.tree)) });
    }
    const numbers = pages.map((page) => copier.numberOf(page)!);
    for (const merger of this.mergers) merger.take(part);
    await copier.flush();
    if (lost.length > 0) original.warn(`not kept: ${lost.join("; ")}`);
    return numbers;
  }

  /** Returns what the catalog and the trailer have besides the pages. */
  async finish(pageCount: number): Promise<{ catalog: string; trailer: string }> {
    let entries: Entries = {};
    for (const merger of this.mergers) entries = { ...entries, ...await merger.finish(pageCount) };
    const { info } = this.description;
    return {
      catalog: syntaxOf(dict(entries)).slice(2, -2),
      trailer: info ? `/Info ${ref(info)}` : "",
    };
  }

  /** Keeps the pages that are left out from being dragged in by a reference. */
  private fence({ source, copier, pages }: Part): void {
    const kept = new Set(pages), { catalog, trailer } = source;
    const outside = [...source.pages, trailer.get("Root"), catalog.get("StructTreeRoot")];
    for (const one of outside) {
      if (one instanceof Ref && !kept.has(one)) copier.redirect(one.number, null);
    }
    for (const branch of source.branches) copier.redirect(branch, null);
  }

  private checkProtection({ name, source: { security }, warn }: Original): void {
    const { protector } = this;
    if (!security || security.isSameAs(protector?.security)) return;
    if (security.needsPassword && !protector?.security.needsPassword) {
      throw new InputError(
        `${name}: it needs a password, but the output has been begun without one; ` +
          "name this file first, or remove its password (qpdf --decrypt)",
      );
    }
    warn(
      protector
        ? `the result has the passwords and restrictions of ${protector.name} in place of its own`
        : "not kept: its encryption and restrictions; name this file first to keep them",
    );
  }
}
