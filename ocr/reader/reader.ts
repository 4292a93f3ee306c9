/** Reads a page's strips, each in the script that it turns out to be in. */

import kernels from "../kernels/kernels.wasm" with { type: "bytes" };
import { createMemory, Workspace } from "../kernels/workspace.ts";
import { READABLE_SCRIPTS, type Script } from "../scripts.ts";
import { Census, MAX_CANDIDATES, SETTLED } from "./census.ts";
import { plausibility, total } from "./classify.ts";
import type { Strip } from "./line_image.ts";
import type { LineReading, LineSetting, Survey } from "./line_reader.ts";
import type { Mark } from "./marks.ts";
import type { Model } from "./model.ts";
import { Models, type Writing, WRITINGS } from "./models.ts";
import { CRISP, probeOf, stretchOf } from "./proofreading.ts";
import { withinSet } from "./restrict.ts";
import {
  ACCENTED,
  hasOwnLetter,
  inPersian,
  isSure,
  KANA,
  PERSIAN_LETTER,
  VIETNAMESE_LETTER,
  withCaseByHeight,
  withoutStrayAccents,
  withQuotesAlike,
  withTwinsSettled,
} from "./spelling.ts";
import { ReaderThreads } from "./threads.ts";
import { withUnreadWords } from "./unread_words.ts";

export interface Setting extends LineSetting {
  /** Whether the picture has only black and white, and so no edges exact enough to proofread. */
  readonly bilevel?: boolean;
  /** The only scripts to try besides Latin. By default, all. */
  readonly scripts?: readonly Script[];
}

export interface Reading extends Omit<LineReading, "survey"> {
  /** The chance that it is writing at all, even if foreign, blurred or handwritten. */
  readonly print: number;
  readonly script: Script;
}

/** The part of a page's letters from which it is Japanese and not Chinese, or Persian. */
const MIN_KANA_SHARE = 0.08, MIN_PERSIAN_SHARE = 0.012;

/** In a line. One alone may be a speck or a name. */
const MIN_TELLING_LETTERS = 2;

/** As many frames as a long word has. */
const WORD_FRAMES = 40;

/** Italian, which has fewest, has 0.7 %. */
const MIN_ACCENT_SHARE = 0.005;

/** Strips whose sizes differ by less than this part are likely of one type. */
const SAME_SIZE = 0.15;

/** A sixth of Vietnamese is letters of its own. In a line, fewer than three may be specks. */
const MIN_VIETNAMESE_SHARE = 0.05, MIN_VIETNAMESE_LETTERS = 3;

function writingOf(script: Script): Writing | "latin" {
  return script === "chinese" || script === "japanese" ? "han" : script;
}

function weighed(reading: LineReading, survey?: Survey, writing?: Writing): LineReading {
  if (!survey) return reading;
  return { ...reading, legibility: reading.legibility * plausibility(survey.evidence, writing) };
}

/** Counts how many of a page's letters are of a telling sort. */
class Tally {
  private telling = 0;
  private all = 0;

  constructor(private readonly sort: RegExp, private readonly minShare: number) {}

  count(marks: readonly Mark[]): void {
    this.all += marks.length;
    this.telling += marks.filter(({ text }) => this.sort.test(text)).length;
  }

  get holds(): boolean {
    return this.telling > this.minShare * this.all;
  }

  /** Whether the page has been seen to lack such letters, and not just too little of it. */
  get isRefuted(): boolean {
    return !this.holds && this.all * this.minShare >= 1;
  }

  /** A line speaks for itself if it has such letters, or is too long to lack them by chance. */
  holdsFor(marks: readonly Mark[]): boolean {
    const telling = marks.filter(({ text }) => this.sort.test(text)).length;
    if (telling >= MIN_TELLING_LETTERS) return true;
    return this.holds && (telling > 0 || marks.length * this.minShare < 1);
  }
}

/** What a probe says of a page's usual Latin type. */
interface Type {
  /** Given if it is crisp. */
  readonly proofreader?: Model;
  readonly size: number;
  readonly stretch: number;
}

function isVietnamese(marks: readonly Mark[]): boolean {
  return marks.filter(({ text }) => VIETNAMESE_LETTER.test(text)).length >= MIN_VIETNAMESE_LETTERS;
}

/** What the strips that were read so far say of their page. */
class PageEvidence {
  readonly census = new Census();
  /** Undefined until some Latin text has been read. */
  type?: Type;
  readonly japanese = new Tally(KANA, MIN_KANA_SHARE);
  readonly accents = new Tally(ACCENTED, MIN_ACCENT_SHARE);
  readonly vietnamese = new Tally(VIETNAMESE_LETTER, MIN_VIETNAMESE_SHARE);
  readonly persian = new Tally(PERSIAN_LETTER, MIN_PERSIAN_SHARE);
}

export class Reader {
  readonly workspace = new Workspace(new WebAssembly.Module(kernels), createMemory());
  private readonly models = new Models(this.workspace);
  private readonly threads: ReaderThreads;
  private page = new PageEvidence();

  /** The first helper starts once there have been `patience` glyphs, and each further one later. */
  constructor(threads: number, patience: number) {
    this.threads = new ReaderThreads(this.workspace, this.models.latin, threads, patience);
  }

  /** Forgets what scripts the last page was in. */
  beginPage(): void {
    this.page = new PageEvidence();
  }

  /** Announces work that is about to come. */
  expect(glyphs: number): void {
    this.threads.expect(glyphs);
  }

  /** There must be a strip. One call must end before the next. */
  async read(setting: Setting, strips: readonly Strip[]): Promise<Reading[]> {
    const { scripts = READABLE_SCRIPTS, characters } = setting, { census } = this.page;
    const mayBeForeign = !characters || Array.from(characters).some(hasOwnLetter);
    const allowed = WRITINGS.filter((writing) =>
      mayBeForeign && scripts.some((script) => writingOf(script) === writing)
    );
    const latin = await this.readLatin(setting, strips);
    if (allowed.length === 1 && !scripts.includes("latin")) census.presume(allowed[0]);
    census.count(latin, allowed);

    const candidates = latin.map((reading) => census.candidates(reading, allowed));
    const best = [...latin], chosen = new Map<number, Writing>();
    for (let choice = 0; choice < MAX_CANDIDATES; choice++) {
      const open = [...strips.keys()].filter((i) =>
        candidates[i][choice] && !(chosen.has(i) && best[i].legibility >= SETTLED)
      );
      for (const [writing, indices] of Map.groupBy(open, (i) => candidates[i][choice])) {
        const readings = await this.threads.read({
          setting,
          model: await this.models.of(writing),
          strips: indices.map((i) => latin[i].survey?.strip ?? { ...latin[i].strip, stretch: 1 }),
        });
        indices.forEach((i, k) => {
          // On a page that is full of a script, the page outweighs the little that a word shows.
          const { survey } = latin[i];
          const isOutweighed = census.isMain(writing) &&
            total(survey?.evidence ?? {}) < WORD_FRAMES;
          const reading = weighed(readings[k], isOutweighed ? undefined : survey, writing);
          if (chosen.has(i) && reading.legibility <= best[i].legibility) return;
          if (!census.prefers(writing, reading, latin[i])) return;
          best[i] = reading;
          chosen.set(i, writing);
        });
      }
    }

    for (const [i, writing] of chosen) {
      if (writing === "han") this.page.japanese.count(best[i].marks);
      if (writing === "arabic") this.page.persian.count(best[i].marks);
    }
    for (const { marks, legibility } of latin) {
      if (legibility >= SETTLED) this.page.accents.count(marks.filter(isSure));
    }
    return best.map(({ marks, legibility, strip }, i) => {
      const writing = chosen.get(i), spelled = this.spelled(withQuotesAlike(marks), writing);
      const isForeign = writing && spelled.some(({ text }) => hasOwnLetter(text));
      const spans = latin[i].survey?.spans.filter(({ kind }) => kind !== writing) ?? [];
      return {
        marks: withinSet(withUnreadWords(spelled, spans), characters),
        legibility,
        print: Math.max(legibility, latin[i].survey?.print ?? 0),
        strip,
        script: isForeign ? this.scriptOf(spelled, writing, scripts) : "latin",
      };
    });
  }

  close(): void {
    this.threads.close();
  }

  private async readLatin(setting: Setting, strips: readonly Strip[]): Promise<LineReading[]> {
    const { page, threads } = this, type = page.type ?? await this.probe(setting, strips);
    const { proofreader, size, stretch } = type;
    const cuts = strips.map((strip) =>
      stretch > strip.stretch && Math.abs(strip.size / size - 1) < SAME_SIZE
        ? { ...strip, stretch }
        : strip
    );
    const readings = (await threads.read({ setting, strips: cuts, proofreader }))
      .map((reading) => weighed(reading, reading.survey));
    if (readings.some(({ legibility }) => legibility >= SETTLED)) page.type = type;
    return this.withVietnameseReread(setting, readings);
  }

  /** Its stacked accents are beyond the networks that must know every other Latin letter too. */
  private async withVietnameseReread(
    setting: Setting,
    readings: LineReading[],
  ): Promise<LineReading[]> {
    const { vietnamese } = this.page, legible = readings.filter((one) => one.legibility >= SETTLED);
    for (const { marks } of legible) vietnamese.count(marks);
    const chosen = legible.filter(({ marks }) =>
      vietnamese.holds
        ? marks.some(({ text }) => text > "~" && /\p{L}/u.test(text))
        : isVietnamese(marks)
    );
    if (chosen.length === 0) return readings;
    const model = await this.models.vietnamese();
    const again = await this.threads.read({
      setting,
      model,
      strips: chosen.map(({ strip }) => strip),
    });
    const better = new Map(chosen.map((reading, i) => [reading, again[i]]));
    return readings.map((reading) => {
      const other = better.get(reading);
      return other && other.legibility >= SETTLED ? other : reading;
    });
  }

  private async probe(setting: Setting, strips: readonly Strip[]): Promise<Type> {
    const strip = probeOf(strips), worn = { size: strip.size, stretch: 1 };
    if (setting.bilevel) return worn;
    const model = await this.models.proofreader();
    const [reading] = await this.threads.read({ setting, model, strips: [strip] });
    if (reading.legibility < CRISP) return worn;
    return { proofreader: model, size: strip.size, stretch: stretchOf(reading, model) };
  }

  private spelled(marks: readonly Mark[], writing?: Writing): readonly Mark[] {
    if (!writing) return this.page.accents.isRefuted ? withoutStrayAccents(marks) : marks;
    if (writing === "cyrillic" || writing === "greek") {
      const settled = withTwinsSettled(marks, writing, this.page.census.isMain(writing));
      return writing === "cyrillic" ? withCaseByHeight(settled) : settled;
    }
    return writing === "arabic" && this.page.persian.holdsFor(marks) ? inPersian(marks) : marks;
  }

  private scriptOf(marks: readonly Mark[], writing: Writing, allowed: readonly Script[]): Script {
    if (writing !== "han") return writing;
    const likelier = this.page.japanese.holdsFor(marks) ? "japanese" : "chinese";
    return allowed.includes(likelier) ? likelier : allowed.find((s) => writingOf(s) === "han")!;
  }
}
