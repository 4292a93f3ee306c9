/** From pages in the order of scanning to documents in the order of reading. */

/**
 * The pages of each sheet. One pass gives `sides` pages to a sheet. A stack that is turned over as a
 * whole gives its backs last to first. No page is left out, even if the counts differ.
 */
export function sheetsOf<Page>(
  fronts: readonly Page[],
  backs: readonly Page[],
  sides: number,
): Page[][] {
  const count = Math.max(Math.ceil(fronts.length / sides), backs.length);
  return Array.from({ length: count }, (_, i) => [
    ...fronts.slice(i * sides, (i + 1) * sides),
    ...backs.slice(count - 1 - i, count - i),
  ]);
}

export interface Verdict {
  readonly blank: boolean;
  /** It bears the barcode that parts documents. Its sheet ends a document, and is dropped. */
  readonly separator?: boolean;
}

export interface Collation {
  readonly skipBlank?: boolean;
  /** A sheet that is blank on all sides ends a document, and is dropped. */
  readonly splitOnBlank?: boolean;
}

export interface Dropped<Page> {
  readonly page: Page;
  /** Its place among all the pages, from 1. */
  readonly number: number;
  readonly reason: "blank" | "separator";
}

export interface Collated<Page> {
  /** None is empty. */
  readonly documents: Page[][];
  readonly dropped: Dropped<Page>[];
}

export function collate<Page extends Verdict>(
  sheets: readonly (readonly Page[])[],
  { skipBlank, splitOnBlank }: Collation,
): Collated<Page> {
  const documents: Page[][] = [[]], dropped: Dropped<Page>[] = [];
  let number = 0;
  for (const sheet of sheets) {
    const hasCode = sheet.some(({ separator }) => separator);
    const separates = hasCode || (splitOnBlank && sheet.every(({ blank }) => blank));
    if (separates) documents.push([]);
    for (const page of sheet) {
      number++;
      if (separates || (skipBlank && page.blank)) {
        dropped.push({ page, number, reason: hasCode ? "separator" : "blank" });
      } else documents[documents.length - 1].push(page);
    }
  }
  return { documents: documents.filter(({ length }) => length > 0), dropped };
}
