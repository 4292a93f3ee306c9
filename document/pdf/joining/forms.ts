/** The form fields of all parts in one form. */

import { fieldsOf, isSigned, signedFields } from "../amending/fields.ts";
import { type Dict, dict, nameSyntax, PdfString, Ref, type Value } from "../objects/values.ts";
import { annotationsLeftOut } from "./annotations.ts";
import { type Entries, freeName, listed, type Merger, type Part } from "./part.ts";

export class Forms implements Merger {
  private readonly fields: Value[] = [];
  private readonly calculated: Value[] = [];
  private readonly names = new Set<string>();
  private readonly fonts: Dict = new Map();
  /** What a field takes from the form unless it says otherwise. */
  private defaults?: Entries;
  private needsAppearances = false;

  take(part: Part): void {
    const { source, copier, lose } = part, form = source.dict(source.catalog.get("AcroForm"));
    // A signature covers the bytes of its own file. Its picture stays.
    if (isSigned(source)) lose("its digital signature");
    for (const field of signedFields(source)) source.edit(field, { V: undefined });
    if (!form) return;
    if (form.has("XFA")) lose("its XFA form");
    const isKept = this.prune(part), roots = source.list(form.get("Fields")).filter(isKept);
    if (roots.length === 0) return;
    const withNewFonts = this.takeFonts(part, form), renamed: string[] = [];
    const nameOf = (field: Value): string => source.string(source.at(field, "T"))?.text ?? "";
    const own = new Set(roots.map(nameOf));
    for (const field of fieldsOf(source)) {
      source.edit(field, { DA: withNewFonts(source.at(field, "DA")) });
    }
    const DA = withNewFonts(form.get("DA")), Q = source.number(form.get("Q"));
    for (const field of roots) {
      // Fields of one name are one field, and would share a value.
      const name = nameOf(field), clashes = name !== "" && this.names.has(name);
      const free = clashes && freeName(name, (one) => this.names.has(one) || own.has(one));
      if (free) renamed.push(name);
      if (free) own.add(free);
      this.fields.push(copier.copy(source.edit(field, {
        DA: source.at(field, "DA") ?? DA,
        Q: source.at(field, "Q") ?? Q,
        ...free && { T: PdfString.of(free) },
      })));
    }
    for (const name of own) this.names.add(name);
    if (renamed.length > 0) {
      part.warn(`a number was added to form fields whose names were taken: ${listed(renamed)}`);
    }
    for (const one of source.list(form.get("CO")).filter(isKept)) {
      this.calculated.push(copier.copy(one));
    }
    this.defaults ??= { DA };
    this.needsAppearances ||= source.get(form.get("NeedAppearances")) === true;
  }

  finish(): Entries {
    if (this.fields.length === 0) return {};
    const AcroForm = dict({
      ...this.defaults,
      Fields: this.fields,
      CO: this.calculated.length > 0 ? this.calculated : undefined,
      DR: dict({ Font: this.fonts }),
      NeedAppearances: this.needsAppearances || undefined,
    });
    return { AcroForm };
  }

  /** Drops the fields whose widgets are all on pages that are left out, and returns a test for the rest. */
  private prune(part: Part): (field: Value) => boolean {
    const { source, copier } = part, dropped = annotationsLeftOut(part), filled: string[] = [];
    const isKept = (field: Value): boolean =>
      source.dict(field) !== undefined && !(field instanceof Ref && dropped.has(field.number));
    for (const field of fieldsOf(source).toReversed()) {
      const kids = source.list(source.at(field, "Kids")), Kids = kids.filter(isKept);
      if (Kids.length < kids.length) source.edit(field, { Kids });
      if (!(field instanceof Ref)) continue;
      if (kids.length > 0 && Kids.length === 0) dropped.add(field.number);
      if (isKept(field)) continue;
      copier.redirect(field.number, null);
      const name = source.string(source.at(field, "T"))?.text;
      if (name) filled.push(name);
    }
    if (filled.length > 0) {
      part.lose(`the form fields of pages that are left out (${listed(filled.reverse())})`);
    }
    return isKept;
  }

  /** Takes a form's fonts under names that are free, and returns what puts those in a field's style. */
  private takeFonts(
    { source, copier }: Part,
    form: Dict,
  ): (style: Value | undefined) => PdfString | undefined {
    const own = source.dict(source.at(form, "DR", "Font")) ?? dict({});
    const renamed = new Map<string, string>();
    for (const [name, font] of own) {
      const free = freeName(name, (one) => this.fonts.has(one) || (one !== name && own.has(one)));
      this.fonts.set(free, copier.copy(font));
      renamed.set(nameSyntax(name), nameSyntax(free));
    }
    return (style) => {
      const old = source.string(style)?.bytes;
      return old === undefined
        ? undefined
        : new PdfString(old.replace(/\/[^\s/]+/g, (name) => renamed.get(name) ?? name));
    };
  }
}
