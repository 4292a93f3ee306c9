/** Where links and bookmarks lead. Names may clash between files, so each becomes the place itself. */

import type { Source } from "../objects/source.ts";
import { type Dict, dict, Name, PdfString, Ref, type Value } from "../objects/values.ts";
import type { Entries } from "./part.ts";

/** Actions may follow each other in a ring. */
const MAX_ACTIONS = 1000;

export class Targets {
  /** Each name's place, from the name tree and from the dictionary of PDF 1.1. */
  readonly named: ReadonlyMap<string, Value>;
  private readonly kept: ReadonlySet<number>;

  constructor(private readonly source: Source, pages: readonly Ref[]) {
    const { catalog } = source;
    this.kept = new Set(pages.map(({ number }) => number));
    this.named = new Map([
      ...source.dict(catalog.get("Dests")) ?? [],
      ...source.treeEntries(source.at(catalog, "Names", "Dests"))
        .flatMap(([key, value]) => key instanceof PdfString ? [[key.bytes, value] as const] : []),
    ]);
  }

  /** A page and a view of it. Undefined if that page is left out. */
  place(destination: Value | undefined): Value[] | undefined {
    const { source, named } = this, given = source.get(destination);
    const name = given instanceof PdfString ? given.bytes : given instanceof Name && given.name;
    const found = name === false ? given : named.get(name);
    const [first, ...view] = source.list(source.at(found, "D") ?? found);
    const page = typeof first === "number" ? source.pages[first] : first;
    return page instanceof Ref && this.kept.has(page.number) ? [page, ...view] : undefined;
  }

  /** The action and those that follow it. Undefined if it goes to a page that is left out. */
  action(value: Value | undefined, seen = new Set<Dict>()): Dict | undefined {
    const { source } = this, action = source.dict(value);
    if (!action || seen.has(action) || seen.add(action).size > MAX_ACTIONS) return undefined;
    const next = source.list(action.get("Next")).flatMap((one) => this.action(one, seen) ?? []);
    const followed = dict({ Next: next.length > 0 ? next : undefined }, action);
    if (source.name(action.get("S")) !== "GoTo") return followed;
    const place = this.place(action.get("D"));
    return place && dict({ D: place, SD: undefined }, followed);
  }

  /** The new entries of a link or bookmark. Undefined if it led somewhere and no longer does. */
  of(owner: Dict): Entries | undefined {
    const Dest = this.place(owner.get("Dest")), A = this.action(owner.get("A"));
    return Dest || A || !(owner.has("Dest") || owner.has("A")) ? { Dest, A } : undefined;
  }
}
