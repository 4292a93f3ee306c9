/** What viewers call the pages, such as iv or A-3. A page without a label gets its new number. */

import { type Dict, dict, Name, type Value } from "../objects/values.ts";
import type { Entries, Merger, Part } from "./part.ts";

interface Label {
  /** Its style and prefix, which the pages of one range share. */
  readonly range: Dict;
  readonly count: number;
}

const DECIMAL = dict({ S: new Name("D") });

export class PageLabels implements Merger {
  /** By index in the new file. */
  private readonly labels = new Map<number, Label>();

  take({ source, chosen, start }: Part): void {
    const ranges = source.treeEntries(source.catalog.get("PageLabels")).map(([first, value]) => {
      const style = source.name(source.at(value, "S")), P = source.string(source.at(value, "P"));
      const range = dict({ S: style ? new Name(style) : undefined, P });
      return { first: Number(first), range, from: source.number(source.at(value, "St")) ?? 1 };
    });
    chosen.forEach((index, i) => {
      const found = ranges.findLast(({ first }) => first <= index);
      if (!found) return;
      this.labels.set(start + i, { range: found.range, count: found.from + index - found.first });
    });
  }

  finish(pageCount: number): Entries {
    if (this.labels.size === 0) return {};
    const Nums: Value[] = [];
    let last: Label | undefined;
    for (let index = 0; index < pageCount; index++) {
      const label = this.labels.get(index) ?? { range: DECIMAL, count: index + 1 };
      if (label.range !== last?.range || label.count !== last.count + 1) {
        Nums.push(index, dict({ St: label.count }, label.range));
      }
      last = label;
    }
    return { PageLabels: dict({ Nums }) };
  }
}
