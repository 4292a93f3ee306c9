/** What is filed under names: attachments, named places, scripts and the like. */

import { type Dict, dict, PdfString, type Value } from "../objects/values.ts";
import { type Entries, freeName, type Merger, type Part } from "./part.ts";
import { Targets } from "./targets.ts";

export class Names implements Merger {
  /** For each kind, the values by the bytes of their names. */
  private readonly trees = new Map<string, Dict>();
  /** The attachments that belong to the document as a whole, as PDF/A-3 lists them. */
  private readonly associated: Value[] = [];

  take({ source, copier, pages, isRepeat }: Part): void {
    // Links in the file no longer use these, but one from outside may: the first of a name stays.
    const targets = new Targets(source, pages), places = this.tree("Dests");
    for (const [name, destination] of targets.named) {
      const place = !places.has(name) && targets.place(destination);
      if (place) places.set(name, copier.copy(place));
    }
    if (isRepeat) return;
    for (const [kind, root] of source.dict(source.catalog.get("Names")) ?? []) {
      if (kind === "Dests") continue;
      const tree = this.tree(kind);
      for (const [key, value] of source.treeEntries(root)) {
        if (!(key instanceof PdfString)) continue;
        const free = tree.has(key.bytes)
          ? PdfString.of(
            freeName(key.text, (one) => one === key.text || tree.has(PdfString.of(one).bytes)),
          )
          : key;
        tree.set(free.bytes, copier.copy(value));
      }
    }
    for (const one of source.list(source.catalog.get("AF"))) this.associated.push(copier.copy(one));
  }

  finish(): Entries {
    const trees: Dict = new Map();
    for (const [kind, tree] of this.trees) {
      const sorted = [...tree.keys()].sort().flatMap((key) => [new PdfString(key), tree.get(key)!]);
      if (sorted.length > 0) trees.set(kind, dict({ Names: sorted }));
    }
    return {
      Names: trees.size > 0 ? trees : undefined,
      AF: this.associated.length > 0 ? this.associated : undefined,
    };
  }

  private tree(kind: string): Dict {
    if (!this.trees.has(kind)) this.trees.set(kind, new Map());
    return this.trees.get(kind)!;
  }
}
