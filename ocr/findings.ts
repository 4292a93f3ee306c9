/**
 * The text of a page, as it is gathered from several views. Where a new view reads the same place as
 * an earlier one, the readings that overlap are weighed together, and the better side stays.
 */

import { type Affine, contains, grown, middleOf, type Rect, widthOf } from "./geometry.ts";
import type { Layout } from "./layout/analyse.ts";
import { bandAt, isLetter, type ReadStrip, sureness, type View } from "./read_layout.ts";
import type { Mark } from "./reader/marks.ts";
import { RectIndex } from "./rect_index.ts";
import { clusters, sum } from "./statistics.ts";

/** A strip in the levelled coordinates of its own view, within its bounds on the page. */
interface Entry extends Rect {
  readonly strip: ReadStrip;
  readonly layout: Layout;
  readonly toPage: Affine;
}

/** In degrees: a view that is turned by less is read in line with the rest of the page. */
const MAX_LEVEL = 12;
/** A new reading must be worth this many times the old one and this much more, or it is chance. */
const MIN_GAIN = 1.02, MIN_EXTRA = 0.3;
/** The sureness from which a character is more likely right than not. */
const LIKELY = 0.5;
/** Edges and specks read as signs. */
const SIGN_WEIGHT = 0.3;
/** Strips are of one place if this many of the points along the middle of one lie in the other. */
const PROBES = 8, MIN_PROBES_INSIDE = 3;
/** In text heights: two readings of one place differ by this much at their edges. */
const FRINGE = 0.1;

export function levelToInput({ levelToPlane, plane }: Layout): Affine {
  return levelToPlane.followedBy(plane.toInput);
}

/** Takes the levelled coordinates of one layout to those of another. */
export function mapBetween(from: Layout, to: Layout): Affine {
  return levelToInput(from).followedBy(levelToInput(to).inverse());
}

function liesIn({ strip, toPage }: Entry, other: Entry): boolean {
  const map = toPage.followedBy(other.toPage.inverse()), fringe = FRINGE * other.strip.size;
  let inside = 0;
  for (let i = 0.5; i < PROBES; i++) {
    const x = strip.left + widthOf(strip) * i / PROBES;
    const probe = map.point(x, middleOf(bandAt(strip, x)).y);
    if (contains(grown(bandAt(other.strip, probe.x), fringe, fringe), probe)) inside++;
  }
  return inside >= MIN_PROBES_INSIDE;
}

/** The characters that are right less those that are wrong, so that added junk is no gain. */
function merit({ marks }: ReadStrip): number {
  return Math.max(
    sum(marks, (mark) => (2 * sureness(mark) - 1) * (isLetter(mark) ? 1 : SIGN_WEIGHT)),
    0,
  );
}

/** Whether new readings of a place are to replace the old ones. */
type Verdict = (newer: readonly ReadStrip[], older: readonly ReadStrip[]) => boolean;

const isBetter: Verdict = (newer, older) =>
  sum(newer, merit) > MIN_GAIN * sum(older, merit) + MIN_EXTRA;

/** For a strip that is known to be cut more truly: it wins a draw. */
export const isNoWorse: Verdict = (newer, older) =>
  sum(newer, merit) > Math.max(sum(older, merit) - MIN_EXTRA, MIN_EXTRA);

/** For where ink is known to be unread: a reading wins that keeps every letter and adds so much as a sign. */
export const isFuller: Verdict = (newer, older) => {
  const [now, before] = [newer, older]
    .map((side) => side.toSorted((a, b) => a.left - b.left).flatMap(({ marks }) => marks));
  const letters = before.filter(isLetter);
  let kept = 0;
  for (const { text } of now) if (text === letters[kept]?.text) kept++;
  const sure = (marks: readonly Mark[]): number =>
    sum(marks, (mark) => Number(sureness(mark) > LIKELY));
  const added = now.length - before.length;
  return added > 0 &&
    (kept === letters.length ? sure(now) - sure(before) > added / 2 : isBetter(newer, older));
};

function isLevel({ xx, yx }: Affine): boolean {
  return Math.abs(Math.atan2(yx, xx)) < MAX_LEVEL * Math.PI / 180;
}

/** The strip and its marks as if they had been read in the page's own plane. */
function movedTo(page: Layout, { strip, layout, toPage }: Entry): ReadStrip {
  if (layout === page) return strip;
  const toPlane = layout.plane.toInput.followedBy(page.plane.toInput.inverse());
  const start = toPage.point(strip.left, strip.baseline[0]);
  const end = toPage.point(strip.right, strip.baseline[strip.baseline.length - 1]);
  const size = strip.size * Math.hypot(toPage.xy, toPage.yy);
  return {
    ...strip,
    left: start.x,
    top: Math.min(start.y, end.y) - size,
    right: end.x,
    bottom: Math.max(start.y, end.y),
    size,
    baseline: [start.y, end.y],
    marks: strip.marks.map((mark) => ({ ...mark, ...toPlane.bounds(mark) })),
    found: toPage.bounds(strip.found),
  };
}

export class Findings {
  readonly page: Layout;
  readonly #entries = new Set<Entry>();
  /** It keeps the entries that have lost, too. */
  #index?: RectIndex<Entry>;

  /** The strips of this and of all later views must be text. */
  constructor(first: View) {
    this.page = first.layout;
    for (const entry of this.#entriesOf(first)) this.#entries.add(entry);
  }

  add(view: View, wins = isBetter): void {
    if (view.strips.length === 0) return;
    const index = this.#index ??= new RectIndex(this.#entries, this.page.letterHeight);
    const fresh = new Set(this.#entriesOf(view)), rivals = new Map<Entry, Entry[]>();
    for (const entry of fresh) {
      const older = index.within(entry)
        .filter((old) => this.#entries.has(old) && (liesIn(entry, old) || liesIn(old, entry)));
      rivals.set(entry, older);
      for (const old of older) rivals.set(old, [...rivals.get(old) ?? [], entry]);
    }
    const stripsOf = (side: readonly Entry[]): ReadStrip[] => side.map(({ strip }) => strip);
    for (const group of clusters(rivals.keys(), (entry) => rivals.get(entry) ?? [])) {
      const newer = group.filter((entry) => fresh.has(entry));
      const older = group.filter((entry) => !fresh.has(entry));
      if (!wins(stripsOf(newer), stripsOf(older))) continue;
      for (const entry of older) this.#entries.delete(entry);
      for (const entry of newer) {
        this.#entries.add(entry);
        index.add(entry);
      }
    }
  }

  /** What runs with the page's lines, in the page's coordinates. */
  level(): ReadStrip[] {
    return [...this.#entries].filter(({ toPage }) => isLevel(toPage))
      .map((entry) => movedTo(this.page, entry));
  }

  /** What runs in other directions, each view in its own coordinates. */
  turned(): View[] {
    const turned = [...this.#entries].filter(({ toPage }) => !isLevel(toPage));
    return [...Map.groupBy(turned, ({ layout }) => layout)]
      .map(([layout, entries]) => ({ layout, strips: entries.map(({ strip }) => strip) }));
  }

  #entriesOf({ layout, strips }: View): Entry[] {
    const toPage = mapBetween(layout, this.page);
    return strips.map((strip) => {
      const { left, top, right, bottom } = toPage.bounds(strip);
      return { left, top, right, bottom, strip, layout, toPage };
    });
  }
}
