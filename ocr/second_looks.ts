/**
 * Looks again where the first look left something unexplained: in colour where there are edges of
 * hue, turned where glyphs line up in another direction, and at other scales and thresholds if the
 * page is a picture with little text. Each look is a plane of its own, analysed and read like a page.
 * A page of plain text gets none, and each kind of look covers the page's area a few times at most.
 */

import type { Raster } from "../image/raster.ts";
import { Cover } from "./cover.ts";
import { type Findings, levelToInput, mapBetween } from "./findings.ts";
import { Affine, contains, grown, heightOf, middleOf, type Rect, widthOf } from "./geometry.ts";
import type { Workspace } from "./kernels/workspace.ts";
import { analyse, type Layout } from "./layout/analyse.ts";
import { MIN_WORD_SIZE, WORD_GLYPHS } from "./layout/chains.ts";
import { findSlants, type Slant } from "./layout/directions.ts";
import type { Glyph } from "./layout/glyphs.ts";
import { findHuePatches } from "./layout/hues.ts";
import type { Strip } from "./layout/strips.ts";
import type { RecogniseOptions } from "./options.ts";
import { contentOf, type Plane, planeFromRaster, type PlaneOptions, transformed } from "./plane.ts";
import { readStrips, type View, worth } from "./read_layout.ts";
import type { Reader } from "./reader/reader.ts";
import { keepText } from "./sift.ts";
import { histogramQuantile, sum } from "./statistics.ts";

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

/** In each look at a picture only the longest strips are read, or specks would take seconds. */
const MAX_PICTURE_STRIPS = 24;
/** A picture is parted at this many levels of grey, spread evenly between these quantiles. */
const LEVELS = 5, DARKEST = 0.005, LIGHTEST = 0.995;
/** A prime, so that the sampled pixels lie in no column. */
const SAMPLE_STEP = 31;
/** A strip as legible as this is not read again, unless it is found to go on by this many text heights. */
const SETTLED = 0.9, SETTLED_FRINGE = 0.4;

function areaOf(rect: Rect): number {
  return widthOf(rect) * heightOf(rect);
}

/** The plane at the scales that are worth a look, the largest first. */
function scalesOf(workspace: Workspace, plane: Plane): Plane[] {
  let area = areaOf(contentOf(plane));
  const planes = 4 * area <= MAX_PICTURE_AREA
    ? [transformed(workspace, plane, Affine.scaling(2))]
    : [];
  for (; area >= MIN_PICTURE_AREA; area /= 4) {
    if (area <= MAX_PICTURE_AREA) planes.push(plane);
    plane = transformed(workspace, plane, Affine.scaling(0.5));
  }
  return planes;
}

/** Letters that merge with their ground at one level of grey come free at another. */
function levelsOf(workspace: Workspace, { address, width, height }: Plane): number[] {
  const grey = workspace.bytes(address, width * height), counts = new Float64Array(256);
  for (let i = 0; i < grey.length; i += SAMPLE_STEP) counts[grey[i]]++;
  const low = histogramQuantile(counts, DARKEST), range = histogramQuantile(counts, LIGHTEST) - low;
  if (range <= LEVELS) return [];
  return Array.from({ length: LEVELS }, (_, i) => Math.round(low + range * (i + 1) / (LEVELS + 1)));
}

class Looker {
  constructor(
    private readonly reader: Reader,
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
    const patches = findHuePatches(this.reader.workspace, raster, isRead);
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

  async asPicture(): Promise<void> {
    const { page } = this.findings, { workspace } = this.reader, { top } = workspace;
    const marks = sum(this.findings.level(), ({ marks }) => marks.length);
    if (page.plane.bilevel || marks > MAX_PICTURE_MARKS) return;
    const left = this.#leftOver()
      .filter((glyph) => !glyph.faint && heightOf(glyph) > MIN_WORD_SIZE * page.letterHeight);
    if (left.length < MIN_PICTURE_LEFT * marks) return;
    // Foliage and gravel are easily taken for a screen, and melted along with the text near them.
    const original = page.plane.descreened ? this.#fromSource({}) : page.plane;
    const planes = scalesOf(workspace, { ...original, descreened: true });
    const look = async (plane: Plane, minGlyphs: number, threshold?: number): Promise<void> => {
      const choose = (layout: Layout): Strip[] =>
        this.#unsettled(layout).filter(({ glyphCount }) => glyphCount >= minGlyphs)
          .sort((a, b) => b.glyphCount - a.glyphCount).slice(0, MAX_PICTURE_STRIPS);
      this.findings.add(await this.#look(() => plane, choose, threshold));
    };
    for (const plane of planes) if (plane.address !== page.plane.address) await look(plane, 1);
    for (const level of planes.length > 0 ? levelsOf(workspace, planes[0]) : []) {
      await look(planes[0], WORD_GLYPHS, level);
    }
    workspace.top = top;
  }

  /** The strips of a view that are longer than one character, and not read well already. */
  #unsettled(layout: Layout): Strip[] {
    const toPage = mapBetween(layout, this.findings.page);
    const settled = this.findings.level().filter(({ legibility }) => legibility > SETTLED)
      .map((strip) => grown(strip, SETTLED_FRINGE * strip.size, SETTLED_FRINGE * strip.size));
    return layout.strips.filter((strip) => {
      const { left, top, right, bottom } = toPage.bounds(strip);
      return widthOf(strip) > strip.size &&
        !settled.some((area) =>
          contains(area, { x: left, y: top }) && contains(area, { x: right, y: bottom })
        );
    });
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
    const { workspace } = this.reader, { raster, toInput } = this.source;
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
      () => transformed(this.reader.workspace, page.plane, map, turning.bounds(window)),
      ownStrips,
    );
  }

  /** The text in a plane, which is freed again. */
  async #look(
    makePlane: () => Plane,
    choose = ({ strips }: Layout): readonly Strip[] => strips,
    threshold = this.options.threshold,
  ): Promise<View> {
    const { reader, options } = this, { workspace } = reader, { top } = workspace;
    options.signal?.throwIfAborted();
    const layout = analyse(workspace, makePlane(), { ...options, threshold });
    const strips = await readStrips(reader, layout, choose(layout), options);
    workspace.top = top;
    return { layout, strips: keepText({ layout, strips }, { lone: false }) };
  }
}

/** Adds to the findings what the first look missed or read worse. */
export async function lookAgain(
  reader: Reader,
  source: Source,
  findings: Findings,
  options: RecogniseOptions,
): Promise<void> {
  const looker = new Looker(reader, source, findings, options);
  // A caller who sets the threshold or the dust has said what is print.
  if (options.threshold === undefined && options.dust === undefined) {
    await looker.inColour();
    await looker.asPicture();
  }
  await looker.turned();
}
