/** The bookmarks of all parts in one tree, in the order of the parts. */

import { type PdfFile, ref } from "../file.ts";
import { type Dict, dict, PdfString, syntaxOf, type Value, Verbatim } from "../objects/values.ts";
import { type Entries, listed, type Merger, type Part } from "./part.ts";
import { Targets } from "./targets.ts";

interface Bookmark {
  readonly number: number;
  /** Its title, look and target, as the new file has them. */
  readonly entries: string;
  readonly isOpen: boolean;
  readonly children: readonly Bookmark[];
}

/** Deeper bookmarks are no use to a reader, and would overflow the stack. */
const MAX_DEPTH = 100;

function link(to: { readonly number: number } | undefined): Value | undefined {
  return to && new Verbatim(ref(to.number));
}

/** How many rows the list takes in a viewer. */
function shownOf(list: readonly Bookmark[]): number {
  return list.reduce((sum, { isOpen, children }) => sum + 1 + (isOpen ? shownOf(children) : 0), 0);
}

export class Bookmarks implements Merger {
  private readonly top: Bookmark[] = [];

  constructor(private readonly file: PdfFile) {}

  take({ source, copier, pages, lose }: Part): void {
    const targets = new Targets(source, pages), seen = new Set<Dict>(), lost: string[] = [];
    const childrenOf = (parent: Dict | undefined, depth: number): Bookmark[] => {
      const list: Bookmark[] = [];
      let item = source.dict(parent?.get("First"));
      for (; item && !seen.has(item); item = source.dict(item.get("Next"))) {
        seen.add(item);
        const Title = source.string(item.get("Title")) ?? new PdfString("");
        const children = depth < MAX_DEPTH ? childrenOf(item, depth + 1) : [];
        const target = targets.of(item);
        // A chapter stays for the sake of its sections, even if its own page does not.
        if (!target && children.length === 0) {
          lost.push(Title.text);
          continue;
        }
        list.push({
          number: this.file.reserve(),
          entries: copier.entries(dict({ Title, C: item.get("C"), F: item.get("F"), ...target })),
          isOpen: (source.number(item.get("Count")) ?? 0) > 0,
          children,
        });
      }
      return list;
    };
    for (const one of childrenOf(source.dict(source.catalog.get("Outlines")), 0)) {
      this.top.push(one);
    }
    if (lost.length > 0) lose(`the bookmarks of pages that are left out (${listed(lost)})`);
  }

  async finish(): Promise<Entries> {
    if (this.top.length === 0) return {};
    const number = this.file.reserve();
    await this.write({ number, entries: "/Type/Outlines", isOpen: true, children: this.top }, {});
    return { Outlines: link({ number }) };
  }

  private async write(bookmark: Bookmark, place: Entries): Promise<void> {
    const { number, entries, isOpen, children } = bookmark;
    const Count = (isOpen ? 1 : -1) * shownOf(children) || undefined;
    const links = dict({ ...place, First: link(children[0]), Last: link(children.at(-1)), Count });
    await this.file.object(`<<${entries}${syntaxOf(links).slice(2)}`, number);
    for (const [i, child] of children.entries()) {
      const [Parent, Prev, Next] = [bookmark, children[i - 1], children[i + 1]].map(link);
      await this.write(child, { Parent, Prev, Next });
    }
  }
}
