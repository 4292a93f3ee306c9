/** From pages in the order of scanning to documents in the order of reading. */

/** A stack that is turned over as a whole gives its backs last to first. None is ever left out. */
export function interleave<Page>(fronts: readonly Page[], backs: readonly Page[]): Page[] {
  const count = Math.max(fronts.length, backs.length);
  return Array.from({ length: count }, (_, i) => [fronts[i], backs[count - 1 - i]]).flat()
    .filter((page) => page !== undefined);
}

export interface Collation {
  /** Pages to a sheet. */
  readonly sides: number;
  readonly skipBlank: boolean;
  /** A sheet that is blank on all sides ends a document, and is dropped. */
  readonly splitOnBlank: boolean;
}

export interface Collated<Page> {
  /** None is empty. */
  readonly documents: Page[][];
  /** The places, from 1, of the pages that were dropped. */
  readonly dropped: number[];
}

export function collate<Page extends { readonly blank: boolean }>(
  pages: readonly Page[],
  { sides, skipBlank, splitOnBlank }: Collation,
): Collated<Page> {
  const documents: Page[][] = [[]], dropped: number[] = [];
  pages.forEach((page, index) => {
    const first = index - index % sides;
    const separates = splitOnBlank && pages.slice(first, first + sides).every(({ blank }) => blank);
    if (separates) documents.push([]);
    if (separates || (skipBlank && page.blank)) dropped.push(index + 1);
    else documents[documents.length - 1].push(page);
  });
  return { documents: documents.filter(({ length }) => length > 0), dropped };
}
