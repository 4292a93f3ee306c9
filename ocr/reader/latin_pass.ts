/**
 * The first reading of a page's strips, all as Latin. A probe tells whether the type is crisp and how
 * narrow, and lines that turn out to be Vietnamese are read again; once the page is known to be,
 * they are read as that first.
 */

import { sum } from "../statistics.ts";
import { SETTLED } from "./census.ts";
import { weighed } from "./classify.ts";
import type { Strip } from "./line_image.ts";
import type { LineReading, LineSetting } from "./line_reader.ts";
import type { Mark } from "./marks.ts";
import type { Models, Pair } from "./models.ts";
import { CRISP, probeOf, stretchOf } from "./proofreading.ts";
import { ACCENTED, VIETNAMESE_LETTER } from "./spelling.ts";
import { Tally } from "./tally.ts";
import type { ReaderThreads } from "./threads.ts";

/** A sixth of Vietnamese is letters of its own. In a line, fewer than three may be specks. */
const MIN_VIETNAMESE_SHARE = 0.05, MIN_VIETNAMESE_LETTERS = 3;
/** With so many of its first lines worn, trying a page's others as crisp type only costs time. */
const MIN_WORN = { lines: 2, share: 0.3 };
/** Strips whose sizes differ by less than this part are likely of one type. */
const SAME_SIZE = 0.15;

/** With a tone mark this likely to be wrong, a line is read again, so many times as wide. */
const MAX_ACCENT_DOUBT = 0.25, WIDER = 1.25;

function accentDoubt({ marks }: LineReading): number {
  return Math.max(0, ...marks.map(({ text, confidence }) => text > "~" ? 1 - confidence : 0));
}

/** About the number of characters that are wrong. */
function doubtIn({ marks }: LineReading): number {
  return sum(marks, ({ confidence }) => 1 - confidence);
}

/** What a probe says of a page's usual type. */
interface Type {
  /** Given if it is crisp. */
  readonly crisp?: Pair;
  readonly size: number;
  readonly stretch: number;
}

/** For one page. */
export class LatinPass {
  /** Undefined until some Latin text has been read. */
  private type?: Type;
  private readonly vietnamese = new Tally(VIETNAMESE_LETTER, MIN_VIETNAMESE_SHARE);

  constructor(private readonly models: Models, private readonly threads: ReaderThreads) {}

  /** Whether the page's type has been found crisp. */
  get isCrisp(): boolean {
    return this.type?.crisp !== undefined;
  }

  /** `isForeign` says that the page is mostly in another script. */
  async read(
    setting: LineSetting,
    strips: readonly Strip[],
    isForeign: boolean,
  ): Promise<LineReading[]> {
    if (!this.vietnamese.holds) return this.readAsLatin(setting, strips, isForeign);
    const readings = await this.readAsVietnamese(setting, strips);
    const open = [...readings.keys()].filter((i) =>
      readings[i].legibility < SETTLED ||
      this.vietnamese.among(readings[i].marks) < MIN_VIETNAMESE_LETTERS
    );
    if (open.length === 0) return readings;
    const again = await this.readAsLatin(setting, open.map((i) => strips[i]), isForeign);
    open.forEach((i, k) => readings[i] = again[k]);
    return readings;
  }

  private async readAsLatin(
    setting: LineSetting,
    strips: readonly Strip[],
    isForeign: boolean,
  ): Promise<LineReading[]> {
    const type = this.type ?? await this.probe(setting, strips);
    const { crisp, size, stretch } = type;
    const cuts = strips.map((strip) =>
      stretch > strip.stretch && Math.abs(strip.size / size - 1) < SAME_SIZE
        ? { ...strip, stretch }
        : strip
    );
    const readings = (await this.threads.read({ setting, strips: cuts, crisp, isForeign }))
      .map((reading) => weighed(reading, reading.survey));
    const legible = readings.filter(({ legibility }) => legibility >= SETTLED);
    if (!this.type && legible.length > 0) {
      const worn = legible.filter(({ isWorn }) => isWorn).length;
      this.type = worn >= Math.max(MIN_WORN.lines, MIN_WORN.share * legible.length)
        ? { size, stretch }
        : type;
    }
    return this.withVietnameseReread(setting, readings);
  }

  /** A line with a doubtful accent is cut wider too, and the surer reading stays. */
  private async readAsVietnamese(
    setting: LineSetting,
    strips: readonly Strip[],
  ): Promise<LineReading[]> {
    const model = await this.models.vietnamese();
    const readings = await this.threads.read({ setting, model, strips });
    const open = [...readings.keys()].filter((i) =>
      readings[i].legibility >= SETTLED && accentDoubt(readings[i]) > MAX_ACCENT_DOUBT
    );
    if (open.length === 0) return readings;
    const wider = open.map((i) => readings[i].strip)
      .map((strip) => ({ ...strip, stretch: WIDER * strip.stretch }));
    (await this.threads.read({ setting, model, strips: wider })).forEach((other, k) => {
      const isSurer = other.legibility >= SETTLED && doubtIn(other) < doubtIn(readings[open[k]]);
      if (isSurer) readings[open[k]] = other;
    });
    return readings;
  }

  private async probe(setting: LineSetting, strips: readonly Strip[]): Promise<Type> {
    const strip = probeOf(strips), worn = { size: strip.size, stretch: 1 };
    if (setting.bilevel) return worn;
    const model = await this.models.crispScout();
    const [reading] = await this.threads.read({ setting, model, strips: [strip] });
    if (reading.legibility < CRISP.mean) return worn;
    const crisp = { scout: model, recogniser: await this.models.proofreader() };
    return { crisp, size: strip.size, stretch: stretchOf(reading, model) };
  }

  private isVietnamese(marks: readonly Mark[]): boolean {
    return this.vietnamese.holds
      ? marks.some(({ text }) => ACCENTED.test(text))
      : this.vietnamese.among(marks) >= MIN_VIETNAMESE_LETTERS;
  }

  /** Its stacked accents are beyond the networks that must know every other Latin letter too. */
  private async withVietnameseReread(
    setting: LineSetting,
    readings: LineReading[],
  ): Promise<LineReading[]> {
    const legible = readings.filter(({ legibility }) => legibility >= SETTLED);
    for (const { marks } of legible) this.vietnamese.count(marks);
    const chosen = legible.filter(({ marks }) => this.isVietnamese(marks));
    if (chosen.length === 0) return readings;
    const again = await this.readAsVietnamese(setting, chosen.map(({ strip }) => strip));
    const better = new Map(chosen.map((reading, i) => [reading, again[i]]));
    return readings.map((reading) => {
      const other = better.get(reading);
      return other && other.legibility >= SETTLED ? other : reading;
    });
  }
}
