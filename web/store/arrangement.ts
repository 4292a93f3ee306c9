/**
 * Changes to the list of pages, as pure functions. The list is parted into documents by `split`,
 * which belongs to a place and not to a page: when the page leaves, the next one takes it over.
 */

import type { Orientation } from "../../ocr/page.ts";
import type { Edit, ListedPage, StoredPage } from "../types.ts";

export type Pages = readonly StoredPage[];

/** A page that is put beside another joins that one's document. */
export type Place = { readonly before: string } | { readonly after: string };

function withSplit(page: StoredPage, split: boolean | undefined): StoredPage {
  return { ...page, split: split || undefined };
}

/** Gives each page that is not skipped the number of its document. Empty ones are not counted. */
export function numbered(pages: Pages): ListedPage[] {
  let document = 0, isNew = true;
  return pages.map((page) => {
    isNew ||= page.split === true;
    if (page.skipped) return page;
    if (isNew) document++;
    isNew = false;
    return { ...page, document };
  });
}

export function without(pages: Pages, ids: readonly string[]): Pages {
  const leaving = new Set(ids), kept: StoredPage[] = [];
  let split = false;
  for (const page of pages) {
    split ||= page.split === true;
    if (leaving.has(page.id)) continue;
    kept.push(withSplit(page, split));
    split = false;
  }
  return kept;
}

/** Without a place, or if its page is gone, they go to the end. */
export function inserted(pages: Pages, added: Pages, place?: Place): Pages {
  const anchor = place && ("before" in place ? place.before : place.after);
  const at = pages.findIndex(({ id }) => id === anchor);
  if (!place || at < 0) return [...pages, ...added];
  const run = "before" in place ? [...added, pages[at]] : [pages[at], ...added];
  return pages.toSpliced(at, 1, ...run.map((page, i) => withSplit(page, !i && pages[at].split)));
}

/** One step along the list. The border between two documents is a step of its own. */
function stepFrom(pages: Pages, isChosen: (page: StoredPage) => boolean, by: 1 | -1) {
  const at = by < 0 ? pages.findIndex(isChosen) : pages.findLastIndex(isChosen);
  const neighbour = pages[at + by];
  if (!neighbour) return undefined;
  const crosses = pages[by < 0 ? at : at + 1].split === true;
  return (by < 0) === crosses ? { after: neighbour.id } : { before: neighbour.id };
}

function placeOf(pages: Pages, { ids, before, after, by, position }: Edit): Place | undefined {
  const isChosen = ({ id }: StoredPage) => ids.includes(id);
  if (before !== undefined) return ids.includes(before) ? undefined : { before };
  if (after !== undefined) return ids.includes(after) ? undefined : { after };
  if (by !== undefined) return stepFrom(pages, isChosen, by);
  const others = pages.filter((page) => !isChosen(page));
  if (position === undefined || others.length === 0) return undefined;
  return position < others.length ? { before: others[position].id } : { after: others.at(-1)!.id };
}

function changed(page: StoredPage, { rotation, turn, skipped, split }: Edit): StoredPage {
  rotation ??= turn ? ((page.rotation ?? 0) + turn) % 360 as Orientation : page.rotation;
  const reason = skipped === undefined || skipped === !!page.skipped
    ? page.skipped
    : skipped
    ? "chosen"
    : undefined;
  return withSplit({ ...page, rotation, skipped: reason }, split ?? page.split);
}

export function edited(pages: Pages, edit: Edit): Pages {
  if (edit.deleted) return without(pages, edit.ids);
  const ids = new Set(edit.ids), place = placeOf(pages, edit);
  const moved = place
    ? inserted(without(pages, edit.ids), pages.filter(({ id }) => ids.has(id)), place)
    : pages;
  return moved.map((page) => ids.has(page.id) ? changed(page, edit) : page);
}

/** The fields that an edit sets. The others come from scanning and reading. */
const EDITED_FIELDS = ["rotation", "skipped", "split"] as const;

export function isSame(a: Pages, b: Pages): boolean {
  return a.length === b.length &&
    a.every((page, i) => page.id === b[i].id && EDITED_FIELDS.every((f) => page[f] === b[i][f]));
}

/**
 * Takes back the edit that led from `before` to `after`, and nothing that has happened since: pages
 * that were added stay in front of the page that follows them, and those removed stay away.
 */
export function undone(now: Pages, before: Pages, after: Pages): Pages {
  const [isNow, wasAfter, wasBefore] = [now, after, before]
    .map((pages) => new Map(pages.map((page) => [page.id, page])));
  const addedBefore = new Map<string, StoredPage[]>(), added: StoredPage[] = [];
  for (const page of now) {
    if (wasBefore.has(page.id)) addedBefore.set(page.id, added.splice(0));
    else added.push(page);
  }
  const restored = before.flatMap((old) => {
    const left = wasAfter.get(old.id), page = isNow.get(old.id);
    if (!left) return [old];
    if (!page) return [];
    const fields = EDITED_FIELDS.filter((field) => old[field] !== left[field]);
    const back = { ...page, ...Object.fromEntries(fields.map((field) => [field, old[field]])) };
    return [...addedBefore.get(old.id)!, back];
  });
  return [...restored, ...added];
}
