/**
 * Looks again where the first look left something unexplained: in colour where there are edges of
 * hue, turned where glyphs line up in another direction, and at other scales if the page is a picture
 * with little text. Each look is a small plane of its own, analysed and read like a page.
 * A page of plain text gets none, and each kind of look covers the page's area a few times at most.
 */

import type { Raster } from "../image/raster.ts";
import { Cover } from "./cover.ts";
import { type Findings, levelToInput, mapBetween } from "./findings.ts";
import { Affine, contains, heightOf, middleOf, type Rect, widthOf } from "./geometry.ts";
import { analyse, type Layout } from "./layout/analyse.ts";
import { MIN_WORD_SIZE } from "./layout/chains.ts";
import { findSlants, type Slant } from "./layout/directions.ts";
import type { Glyph } from "./layout/glyphs.ts";
import { findHuePatches } from "./layout/hues.ts";
import type { Strip } from "./layout/strips.ts";
import type { RecogniseOptions } from "./options.ts";
import { contentOf, type Plane, planeFromRaster, type PlaneOptions, transformed } from "./plane.ts";
import { readStrips, type View, worth } from "./read_layout.ts";
import type { Crew } from "./reader/crew.ts";
import { keepText } from "./sift.ts";
import { sum } from "./statistics.ts";

/** The pixels that the page was made from. */
export interface Source {
  readonly raster: Raster;
  readonly toInput: Affine;
}

/** Shorter readings may be chance ones, of letters on their side. */
const SURE_MARKS = 5;
/** In degrees: what leans less has been read as level. */
const MIN_SLANT = 5;
/** In degrees: steeper text may run either way. */
const MIN_STEEP = 55;
/** A level group of this many glyphs is worth trying on its head. */
const MIN_HEADLONG_GLYPHS = 10;
/** Labels mostly run upwards, and digits read well either way, so the other way must be this much better. */
const MIN_REVERSAL_GAIN = 1.05;
/** In areas of the page, and in pixels: what the looks of one kind may cover. */
const AREA_BUDGET = 1, MIN_BUDGET = 500_000;

/** A page is a picture if it has fewer characters than this, and this part of its glyphs is left. */
const MAX_PICTURE_MARKS = 400, MIN_PICTURE_LEFT = 0.15;
/** In pixels: the areas between which a picture is looked at, doubled or halved again and again. */
const MIN_PICTURE_AREA = 10_000, MAX_PICTURE_AREA = 1_000_000;

function areaOf(rect: Rect): number {
  return widthOf(rect) * heightOf(rect);
}

class Looker {
  constructor(
    private readonly crew: Crew,
    private readonly source: Source,
    private readonly findings: Findings,
    private readonly options: RecogniseOptions,
  ) {}

  async inColour(): Promise<void> {
    const { raster, toInput } = this.source, { page } = this.findings;
    if (raster.channels < 3) return;
    const cover = new Cover(this.findings.level(), page.letterHeight);
    const { xx, xy, yx, yy, dx, dy } = toInput.followedBy(levelToInput(page).inverse());
    const isRead = (x: number, y: number): boolean =>
      cover.has(xx * x + xy * y + dx, yx * x + yy * y + dy);
    const patches = findHuePatches(this.crew.workspace, raster, isRead);
    for (const patch of this.#affordable(patches, ({ part }) => part)) {
      this.findings.add(await this.#look(() => this.#fromSource(patch)));
    }
  }

  async turned(): Promise<void> {
    const slants = findSlants(this.#leftOver(), this.findings.page.letterHeight).filter((slant) =>
      Math.abs(slant.degrees) >= MIN_SLANT || slant.glyphs.length >= MIN_HEADLONG_GLYPHS
    );
    for (const slant of this.#affordable(slants, ({ window }) => window)) {
      const lean = Math.abs(slant.degrees);
      let best = await this.#lookAlong(slant, lean < MIN_SLANT ? 180 : 0);
      if (lean > MIN_STEEP) {
        const reversed = await this.#lookAlong(slant, 180);
        if (sum(reversed.strips, worth) > MIN_REVERSAL_GAIN * sum(best.strips, worth)) {
          best = reversed;
        }
      }
      this.findings.add(best);
    }
  }

  async rescaled(): Promise<void> {
    const { page } = this.findings, { workspace } = this.crew, { top } = workspace;
    const marks = sum(this.findings.level(), ({ marks }) => marks.length);
    if (page.plane.bilevel || marks > MAX_PICTURE_MARKS) return;
    const left = this.#leftOver()
      .filter((glyph) => !glyph.faint && heightOf(glyph) > MIN_WORD_SIZE * page.letterHeight);
    if (left.length < MIN_PICTURE_LEFT * marks) return;
    const area = areaOf(contentOf(page.plane));
    if (4 * area <= MAX_PICTURE_AREA) {
      const doubled = () => transformed(workspace, page.plane, Affine.scaling(2));
      this.findings.add(await this.#look(doubled));
    }
    for (let plane = page.plane, rest = area / 4; rest >= MIN_PICTURE_AREA; rest /= 4) {
      plane = transformed(workspace, plane, Affine.scaling(0.5));
      if (rest <= MAX_PICTURE_AREA) this.findings.add(await this.#look(() => plane));
    }
    workspace.top = top;
  }

  /** The glyphs that no line of text accounts for. */
  #leftOver(): Glyph[] {
    const { glyphs, letterHeight } = this.findings.page;
    const sure = this.findings.level().filter(({ marks }) => marks.length >= SURE_MARKS);
    const cover = new Cover(sure, letterHeight);
    return glyphs.filter(({ left, top, right, bottom }) =>
      !cover.has((left + right) / 2, (top + bottom) / 2)
    );
  }

  #affordable<Item>(items: readonly Item[], windowOf: (item: Item) => Rect): Item[] {
    let budget = Math.max(AREA_BUDGET * areaOf(contentOf(this.findings.page.plane)), MIN_BUDGET);
    return items.filter((item) => {
      const isPaid = budget > 0;
      budget -= areaOf(windowOf(item));
      return isPaid;
    });
  }

  /** A part of the source, turned as the page is. */
  #fromSource(options: PlaneOptions): Plane {
    const { workspace } = this.crew, { raster, toInput } = this.source;
    const made = planeFromRaster(workspace, raster, options);
    const plane = { ...made, toInput: made.toInput.followedBy(toInput) };
    const { xx, xy, yx, yy } = plane.toInput.followedBy(this.findings.page.plane.toInput.inverse());
    const isAlike = Math.abs(Math.atan2(yx, xx)) < Number.EPSILON;
    return isAlike ? plane : transformed(workspace, plane, new Affine(xx, xy, yx, yy));
  }

  #lookAlong({ degrees, window, glyphs }: Slant, turn: 0 | 180): Promise<View> {
    const { page } = this.findings, turning = Affine.rotation(turn);
    const map = page.levelToPlane.inverse().followedBy(Affine.rotation(turn - degrees));
    // The window shows the text around the group too, which has been read.
    const ownStrips = (layout: Layout): Strip[] => {
      const toView = mapBetween(page, layout);
      const middles = glyphs.map(middleOf).map(({ x, y }) => toView.point(x, y));
      return layout.strips.filter((strip) =>
        widthOf(strip) > strip.size && middles.some((middle) => contains(strip, middle))
      );
    };
    return this.#look(
      () => transformed(this.crew.workspace, page.plane, map, turning.bounds(window)),
      ownStrips,
    );
  }

  /** The text in a plane, which is freed again. */
  async #look(
    makePlane: () => Plane,
    choose = ({ strips }: Layout): readonly Strip[] => strips,
  ): Promise<View> {
    const { crew, options } = this, { workspace } = crew, { top } = workspace;
    options.signal?.throwIfAborted();
    const layout = analyse(workspace, makePlane(), options);
    const strips = await readStrips(crew, layout, choose(layout), options);
    workspace.top = top;
    return { layout, strips: keepText({ layout, strips }, { lone: false }) };
  }
}

/** Adds to the findings what the first look missed or read worse. */
export async function lookAgain(
  crew: Crew,
  source: Source,
  findings: Findings,
  options: RecogniseOptions,
): Promise<void> {
  const looker = new Looker(crew, source, findings, options);
  // A caller who sets the threshold or the dust has said what is print.
  if (options.threshold === undefined && options.dust === undefined) {
    await looker.inColour();
    await looker.rescaled();
  }
  await looker.turned();
}
