/** Reads a page's strips: all as Latin, then each in the scripts that it may be in instead. */

import kernels from "../kernels/kernels.wasm" with { type: "bytes" };
import { createMemory, Workspace } from "../kernels/workspace.ts";
import { READABLE_SCRIPTS, type Script } from "../scripts.ts";
import { Census, MAX_CANDIDATES, SETTLED } from "./census.ts";
import { isClearlyLatin, total, weighed } from "./classify.ts";
import { LatinPass } from "./latin_pass.ts";
import type { Strip } from "./line_image.ts";
import type { LineReading, LineSetting } from "./line_reader.ts";
import { Models, type Writing, writingOf, WRITINGS } from "./models.ts";
import { Orthography } from "./orthography.ts";
import { withinSet } from "./restrict.ts";
import { hasOwnLetter } from "./spelling.ts";
import { ReaderThreads } from "./threads.ts";
import { withUnreadWords } from "./unread_words.ts";

export interface Setting extends LineSetting {
  /** The only scripts to try besides Latin. By default, all. */
  readonly scripts?: readonly Script[];
}

export interface Reading extends Omit<LineReading, "survey"> {
  /** The chance that it is writing at all, even if foreign, blurred or handwritten. */
  readonly print: number;
  readonly script: Script;
  /** Whether it read well as Latin, but counts as illegible because its page is unknown writing. */
  readonly isOverruled?: boolean;
}

/** A strip's reading in another script than Latin. */
interface Choice {
  readonly writing: Writing;
  readonly reading: LineReading;
}

/** What the strips that were read so far say of their page. */
interface PageEvidence {
  readonly latin: LatinPass;
  readonly census: Census;
  readonly orthography: Orthography;
}

/** As many frames as a long word has. */
const WORD_FRAMES = 40;
/** The legibility that it takes to outweigh a classifier that is sure of another kind. */
const BEYOND_DOUBT = 0.95;
/** The legibility from which a reading is more likely right than not. */
const LIKELY = 0.5;

function writingsOf({ scripts = READABLE_SCRIPTS, characters }: Setting): Writing[] {
  if (characters && !Array.from(characters).some(hasOwnLetter)) return [];
  return WRITINGS.filter((writing) => scripts.some((script) => writingOf(script) === writing));
}

export class Reader {
  readonly workspace = new Workspace(new WebAssembly.Module(kernels), createMemory());
  private readonly models = new Models(this.workspace);
  private readonly threads: ReaderThreads;
  private page: PageEvidence;

  /** The first helper starts for `patienceMs` of reading, and each further one for much more. */
  constructor(threads: number, patienceMs: number) {
    this.threads = new ReaderThreads(this.workspace, this.models.latin, threads, patienceMs);
    this.page = this.blankPage();
  }

  /** Forgets what the last page was like. */
  beginPage(): void {
    this.page = this.blankPage();
  }

  /** Whether this page's type has been found crisp. */
  get isCrisp(): boolean {
    return this.page.latin.isCrisp;
  }

  /** There must be a strip. One call must end before the next. */
  async read(setting: Setting, strips: readonly Strip[]): Promise<Reading[]> {
    const { census, orthography } = this.page, { scripts = READABLE_SCRIPTS } = setting;
    await this.models.ready;
    const isForeign = census.isUnknown ||
      writingsOf(setting).some((writing) => census.isMain(writing));
    const latin = await this.page.latin.read(setting, strips, isForeign);
    const choices = await this.chooseScripts(setting, latin);
    latin.forEach((first, i) => {
      const { reading = first, writing } = choices.get(i) ?? {};
      if (reading.legibility >= SETTLED) orthography.count(reading.marks, writing);
    });
    return latin.map((first, i) => {
      const { reading: { marks, legibility, strip } = first, writing } = choices.get(i) ?? {};
      const spelled = orthography.spelled(marks, writing, !!writing && census.isMain(writing));
      const foreign = first.survey?.spans.filter(({ kind }) => kind !== writing) ?? [];
      const isNonsense = !writing && census.isUnknown && first.survey &&
        !isClearlyLatin(first.survey);
      return {
        marks: withinSet(withUnreadWords(spelled, foreign), setting.characters),
        legibility: isNonsense ? 0 : legibility,
        isOverruled: isNonsense && legibility >= LIKELY,
        print: Math.max(legibility, first.survey?.print ?? 0),
        strip,
        script: orthography.scriptOf(spelled, writing, scripts),
      };
    });
  }

  close(): void {
    this.threads.close();
  }

  private blankPage(): PageEvidence {
    const latin = new LatinPass(this.models, this.threads);
    return { latin, census: new Census(), orthography: new Orthography() };
  }

  /** By the index of each strip that reads better in another script. */
  private async chooseScripts(
    setting: Setting,
    latin: readonly LineReading[],
  ): Promise<Map<number, Choice>> {
    const { census } = this.page,
      allowed = writingsOf(setting),
      choices = new Map<number, Choice>();
    if (allowed.length === 1 && setting.scripts?.includes("latin") === false) {
      census.presume(allowed[0]);
    }
    census.count(latin, allowed);
    const candidates = latin.map((reading) => census.candidates(reading, allowed));
    const legibilityAt = (i: number): number => choices.get(i)?.reading.legibility ?? -1;
    for (let rank = 0; rank < MAX_CANDIDATES; rank++) {
      const open = [...latin.keys()].filter((i) =>
        candidates[i][rank] && legibilityAt(i) < SETTLED
      );
      for (const [writing, indices] of Map.groupBy(open, (i) => candidates[i][rank])) {
        const readings = await this.threads.read({
          setting,
          model: await this.models.of(writing),
          strips: indices.map((i) => latin[i].survey?.strip ?? { ...latin[i].strip, stretch: 1 }),
        });
        indices.forEach((i, k) => {
          // On a page that is full of a script, the page outweighs the little that a word shows.
          const { survey } = latin[i];
          const isOpposed = survey?.spans.some(({ kind }) => kind !== writing);
          const isOutweighed = census.isMain(writing) &&
            total(survey?.evidence ?? {}) < WORD_FRAMES &&
            (!isOpposed || readings[k].legibility >= BEYOND_DOUBT);
          const reading = weighed(readings[k], isOutweighed ? undefined : survey, writing);
          if (reading.legibility > legibilityAt(i) && census.prefers(writing, reading, latin[i])) {
            choices.set(i, { writing, reading });
          }
        });
      }
    }
    return choices;
  }
}
