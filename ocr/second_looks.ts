/**
 * Looks again where the first look left something unexplained: in colour where there are edges of
 * hue, at a lower contrast where there are pale ones, along lines that have unread ink, turned where
 * glyphs line up in another direction, and at other scales and thresholds if the page is a picture
 * with little text. Most looks are a plane of their own, analysed and read like a page. A page of
 * plain text gets none, and each kind of look covers the page's area a few times at most.
 */

import type { Raster } from "../image/raster.ts";
import { Cover } from "./cover.ts";
import { type Findings, isFuller, isNoWorse, levelToInput, mapBetween } from "./findings.ts";
import {
  Affine,
  areaOf,
  contains,
  enclosing,
  grown,
  heightOf,
  middleOf,
  type Rect,
  widthOf,
} from "./geometry.ts";
import { analyse, type AnalysisOptions, type Layout } from "./layout/analyse.ts";
import { MIN_WORD_SIZE, WORD_GLYPHS } from "./layout/chains.ts";
import { findSlants, type Slant } from "./layout/directions.ts";
import type { Glyph } from "./layout/glyphs.ts";
import { findHuePatches } from "./layout/hues.ts";
import { findPalePatches } from "./layout/pale.ts";
import { Cuts, levelsOf, scalesOf } from "./layout/pictures.ts";
import type { Strip } from "./layout/strips.ts";
import type { RecogniseOptions } from "./options.ts";
import { contentOf, type Plane, planeFromRaster, type PlaneOptions, transformed } from "./plane.ts";
import { type ReadStrip, readStrips, type View, WORD_MARKS, worth } from "./read_layout.ts";
import type { Reader } from "./reader/reader.ts";
import { carriedOn, joinedUp, lengthened, onTheirRows, skippedIn } from "./recut.ts";
import { RectIndex } from "./rect_index.ts";
import { keepText, LEGIBLE } from "./sift.ts";
import { sum } from "./statistics.ts";

/** The pixels that the page was made from. */
export interface Source {
  readonly raster: Raster;
  readonly toInput: Affine;
}

/** Of many tries some look legible by chance, so a second look must be surer than the first. */
const LEGIBLE_AGAIN = 0.7;
/** In text heights: how much longer a strip of a picture is tried. */
const LENGTHENING = 0.9;
/** A strip of more characters that reads well lies on an even ground, and has lost none to a shadow. */
const MAX_SIGN_MARKS = 12;
/** A strip of one or two glyphs may be a button: its letter heights, its shape, and its round ends. */
const BUTTON = { minHeight: 1.3, minAspect: 1.5, rim: 0.15 };
/** With this legibility it is not looked into. */
const FLAWLESS = 0.98;
/** In text heights of the line: a strip that is taller, or further from it, is no part of it. */
const MAX_FRAGMENT = 1.5, MAX_SPACE = 2;
/** As ratios: a character that the network skips at one size is seldom skipped at the next. */
const OTHER_SIZES = [0.92, 1.08];
/** What a number reads as, and well, when its baseline is taken too high. */
const HANGING = /^[\d.,]*[gjqy][\d.,gjqy]*$/;
/** The legibility of a word that shows a pale patch to be print. */
const SURE_PALE = 0.8;
/** After so many pale patches that do not read, the rest are taken for show-through too. */
const MAX_PALE_FAILURES = 2;
/** In text heights: less this much at top and bottom, a strip touches nothing of the next lines. */
const INSET = 1 / 3;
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

/** In pixels: a picture is parted at many levels of grey, so at a scale that has no more. */
const MAX_LEVELLED_AREA = 500_000;
/** In each look at a picture only the longest strips are read, or specks would take seconds. */
const MAX_PICTURE_STRIPS = 24;
/** A strip as legible as this is not read again, unless it is found to go on by this many text heights. */
const SETTLED = 0.9, SETTLED_FRINGE = 0.4;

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

  /** Print that is too pale for the page's threshold. Only sure words count, for it may be show-through. */
  async pale(): Promise<void> {
    const { page } = this.findings, { workspace } = this.reader;
    const lookAt = (window: Rect, count: number): Promise<View> =>
      this.#look(
        () => transformed(workspace, page.plane, Affine.scaling(1), window),
        (layout) => this.#unreadIn(layout).slice(0, count),
        { minContrast: page.thresholds.edgeContrast },
      );
    const isSure = ({ marks, legibility }: ReadStrip): boolean =>
      marks.length >= SURE_MARKS && legibility >= SURE_PALE;
    const patches = findPalePatches(workspace, page);
    let failures = 0;
    for (const patch of this.#affordable(patches, ({ window }) => window)) {
      if ((await lookAt(patch.sample, 1)).strips.some(isSure)) {
        this.findings.add(await lookAt(patch.window, Infinity));
      } else if (++failures === MAX_PALE_FAILURES) break;
    }
  }

  /** Dark print on a grey button merges with it, unless the white around the button is left out. */
  async inside(strips: readonly ReadStrip[]): Promise<void> {
    const { page } = this.findings, toLevel = page.levelToPlane.inverse();
    if (page.plane.bilevel) return;
    const buttons = strips.filter(({ glyphCount, legibility, found }) =>
      glyphCount < WORD_GLYPHS && legibility < FLAWLESS &&
      heightOf(found) > BUTTON.minHeight * page.letterHeight &&
      widthOf(found) > BUTTON.minAspect * heightOf(found)
    ).sort((a, b) => b.print - a.print).slice(0, MAX_PICTURE_STRIPS).filter(({ print }) =>
      print > 0
    );
    for (const { found } of this.#affordable(buttons, ({ found }) => found)) {
      const window = grown(found, -BUTTON.rim * heightOf(found), -1);
      this.findings.add(
        await this.#look(() => transformed(this.reader.workspace, page.plane, toLevel, window)),
      );
    }
  }

  /** A strip of broken letters is often measured wrongly, and reads well with the line beside it. */
  async beside(strips: readonly ReadStrip[]): Promise<void> {
    const failed = strips.filter(({ legibility, print, marks }) =>
      legibility < LEGIBLE && print > LEGIBLE && marks.length > 0
    );
    if (failed.length === 0) return;
    const index = new RectIndex(failed, this.findings.page.letterHeight);
    const read = new RectIndex(this.findings.level(), this.findings.page.letterHeight);
    await this.#reread((text) =>
      text.filter(({ marks }) => marks.length >= SURE_MARKS).flatMap((strip) => {
        const { size, left, right } = strip;
        const near = index.within(grown(strip, MAX_SPACE * size, -INSET * size))
          .filter((other) => other.size < MAX_FRAGMENT * size).map(({ found }) => found);
        const whole = enclosing([strip, ...near]);
        const before = (left - whole.left) / size, after = (whole.right - right) / size;
        const isAlone = read.within(grown(whole, 0, -INSET * size)).length === 1;
        return before + after > 1 && isAlone ? lengthened(strip, before, after) : [];
      })
    );
  }

  /** A cell of broken letters or old-style figures reads better on the baseline of its row. */
  async inRows(strips: readonly ReadStrip[]): Promise<void> {
    const { page } = this.findings;
    const unsure = strips.filter(({ legibility, print, marks }) =>
      print > LEGIBLE &&
      (legibility < SETTLED || HANGING.test(marks.map(({ text }) => text).join("")))
    );
    const cuts = onTheirRows(page, this.findings.level(), unsure);
    this.findings.add(await this.#readAgain(cuts, 1), page.drawn ? isNoWorse : undefined);
  }

  /** What a program drew has no specks, so all ink in a line or beside it is part of it. */
  async alongLines(): Promise<void> {
    const { page } = this.findings;
    // A scan whose paper was whitened has no grain either, but its type is worn.
    if (!page.drawn || !this.reader.isCrisp) return;
    const longer = carriedOn(page, this.findings.level(), this.#leftOver(1));
    this.findings.add(await this.#readAgain(longer), isFuller);
    for (const scale of OTHER_SIZES) {
      const cuts = skippedIn(page, this.findings.level())
        .map(({ line }) => ({ ...line, size: scale * line.size }));
      if (cuts.length === 0) break;
      this.findings.add(await this.#readAgain(cuts), isFuller);
    }
  }

  async turned(): Promise<void> {
    const slants = findSlants(this.#leftOver(SURE_MARKS), this.findings.page.letterHeight).filter((
      slant,
    ) => Math.abs(slant.degrees) >= MIN_SLANT || slant.glyphs.length >= MIN_HEADLONG_GLYPHS);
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
    const left = this.#leftOver(1)
      .filter((glyph) => !glyph.faint && heightOf(glyph) > MIN_WORD_SIZE * page.letterHeight);
    if (left.length < MIN_PICTURE_LEFT * marks) return;
    // Foliage and gravel are easily taken for a screen, and melted along with the text near them.
    const original = page.plane.descreened ? this.#fromSource({}) : page.plane;
    const planes = scalesOf(workspace, { ...original, descreened: true });
    const cuts = new Cuts(page);
    const look = async (plane: Plane, minGlyphs: number, threshold?: number): Promise<void> => {
      const choose = (layout: Layout): Strip[] =>
        this.#unsettled(layout).filter(({ glyphCount }) => glyphCount >= minGlyphs)
          .sort((a, b) => b.glyphCount - a.glyphCount).slice(0, MAX_PICTURE_STRIPS)
          .filter((strip) => cuts.add(mapBetween(layout, page).bounds(strip), strip.dark));
      this.findings.add(await this.#look(() => plane, choose, { threshold }));
    };
    for (const plane of planes) if (plane.address !== page.plane.address) await look(plane, 1);
    const small = planes.find((plane) => areaOf(contentOf(plane)) < MAX_LEVELLED_AREA);
    if (small) {
      for (const level of levelsOf(workspace, small)) await look(small, WORD_GLYPHS, level);
    }
    workspace.top = top;
    await this.#reread(joinedUp);
    const mayGoOn = ({ marks, legibility }: ReadStrip): boolean =>
      marks.length < MAX_SIGN_MARKS || legibility < SETTLED;
    for (const [before, after] of [[LENGTHENING, 0], [0, LENGTHENING]]) {
      await this.#reread((text) =>
        text.filter(mayGoOn).map((strip) => lengthened(strip, before, after))
      );
    }
  }

  /** Letters that merge with a shadow make no glyphs, but can be read from the ones beside them. */
  async #reread(recut: (text: readonly ReadStrip[]) => Strip[]): Promise<void> {
    const { page } = this.findings;
    const text = this.findings.level().filter(({ marks }) => marks.length > 1);
    const uncrossed = recut(text).filter((strip) =>
      page.barriers.within(grown(strip, 0, -INSET * strip.size)).length === 0
    );
    this.findings.add(await this.#readAgain(uncrossed));
  }

  /** Those of some new strips in the page's own plane that read well. */
  async #readAgain(cuts: readonly Strip[], minMarks = WORD_MARKS): Promise<View> {
    const { page } = this.findings;
    const strips = await readStrips(this.reader, page, cuts, this.options);
    return {
      layout: page,
      strips: strips.filter(({ legibility, marks }) =>
        legibility >= LEGIBLE_AGAIN && marks.length >= minMarks
      ),
    };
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

  /** The strips of a view that lie where nothing has been read, the longest first. */
  #unreadIn(layout: Layout): Strip[] {
    const { page } = this.findings, toPage = mapBetween(layout, page);
    const read = new RectIndex(this.findings.level(), page.letterHeight);
    return layout.strips.filter((strip) => {
      const { x, y } = middleOf(toPage.bounds(strip));
      return read.within({ left: x, top: y, right: x, bottom: y }).length === 0;
    }).sort((a, b) => b.glyphCount - a.glyphCount);
  }

  /** The glyphs that no legible word, or text of at least this many characters, accounts for. */
  #leftOver(minMarks: number): Glyph[] {
    const { glyphs, letterHeight } = this.findings.page;
    const sure = this.findings.level().filter(({ marks, legibility }) =>
      marks.length >= minMarks || (marks.length >= WORD_MARKS && legibility >= SETTLED)
    );
    const aslant = this.findings.turned().flatMap(({ layout, strips }) => {
      const toPage = mapBetween(layout, this.findings.page);
      return strips.map((strip) => ({ ...strip, ...toPage.bounds(strip) }));
    });
    const cover = new Cover([...sure, ...aslant], letterHeight);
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
    analysis: AnalysisOptions = {},
  ): Promise<View> {
    const { reader, options } = this, { workspace } = reader, { top } = workspace;
    options.signal?.throwIfAborted();
    const layout = analyse(workspace, makePlane(), { ...options, ...analysis });
    const strips = await readStrips(reader, layout, choose(layout), options);
    workspace.top = top;
    const text = keepText({ layout, strips }, { ...options, lone: false });
    return { layout, strips: text.filter(({ legibility }) => legibility >= LEGIBLE_AGAIN) };
  }
}

/** Adds to the findings what the first look missed or read worse. */
export async function lookAgain(
  reader: Reader,
  source: Source,
  first: View,
  findings: Findings,
  options: RecogniseOptions,
): Promise<void> {
  const looker = new Looker(reader, source, findings, options);
  // A caller who sets the threshold or the dust has said what is print.
  if (options.threshold !== undefined || options.dust !== undefined) return looker.turned();
  await looker.inColour();
  await looker.pale();
  await looker.inside(first.strips);
  await looker.beside(first.strips);
  await looker.inRows(first.strips);
  await looker.turned();
  await looker.alongLines();
  await looker.asPicture();
}
