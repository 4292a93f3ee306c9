/** Notes, links and widgets go with their pages; this cuts their ties to the pages that do not. */

import { Ref, type Value } from "../objects/values.ts";
import type { Part } from "./part.ts";
import { Targets } from "./targets.ts";

/** The annotations that only pages which are left out have, by number. */
export function annotationsLeftOut({ source, pages }: Part): Set<number> {
  const on = (list: readonly Ref[]): number[] =>
    list.flatMap((page) => source.list(source.at(page, "Annots")))
      .flatMap((one) => one instanceof Ref ? [one.number] : []);
  const kept = new Set(on(pages));
  return new Set(on(source.pages).filter((number) => !kept.has(number)));
}

export function settleAnnotations(part: Part): void {
  const { source, copier, pages, lose } = part, targets = new Targets(source, pages);
  for (const number of annotationsLeftOut(part)) copier.redirect(number, null);
  let lost = 0;
  for (const page of pages) {
    const Annots = source.list(source.at(page, "Annots")).flatMap((one): Value[] => {
      const entries = source.dict(one), target = entries && targets.of(entries);
      if (!entries) return [];
      if (!target) lost++;
      if (!target && source.name(entries.get("Subtype")) === "Link") return [];
      return [source.edit(one, { Dest: undefined, A: undefined, ...target })];
    });
    source.edit(page, { Annots: Annots.length > 0 ? Annots : undefined });
  }
  if (lost > 0) lose(`${lost} ${lost > 1 ? "links" : "link"} to pages that are left out`);
}
