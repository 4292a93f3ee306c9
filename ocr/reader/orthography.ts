/** Spells each line as its page suggests: Persian or Arabic, Japanese or Chinese, accents or none. */

import type { Script } from "../scripts.ts";
import type { Mark } from "./marks.ts";
import { type Writing, writingOf } from "./models.ts";
import {
  ACCENTED,
  hasOwnLetter,
  inPersian,
  isSure,
  KANA,
  PERSIAN_LETTER,
  withCandraJoined,
  withCaseByHeight,
  withoutStrayAccents,
  withQuotesAlike,
  withTwinsSettled,
} from "./spelling.ts";
import { Tally } from "./tally.ts";

/** The part of a page's letters from which it is Japanese and not Chinese, or Persian. */
const MIN_KANA_SHARE = 0.08, MIN_PERSIAN_SHARE = 0.012;
/** Italian, which has fewest, has 0.7 %. */
const MIN_ACCENT_SHARE = 0.005;

const NOT_PERSIAN = /[ةإ]/;

/** For one page. A `writing` of undefined is Latin. */
export class Orthography {
  private readonly japanese = new Tally(KANA, MIN_KANA_SHARE);
  private readonly persian = new Tally(PERSIAN_LETTER, MIN_PERSIAN_SHARE);
  private readonly accents = new Tally(ACCENTED, MIN_ACCENT_SHARE);

  count(marks: readonly Mark[], writing?: Writing): void {
    if (writing === "han") this.japanese.count(marks);
    else if (writing === "arabic") this.persian.count(marks);
    else if (!writing) this.accents.count(marks.filter(isSure));
  }

  /** `isMain` says whether the page is mostly in that writing. */
  spelled(read: readonly Mark[], writing: Writing | undefined, isMain: boolean): readonly Mark[] {
    const marks = withQuotesAlike(read);
    if (!writing) return this.accents.isRefuted ? withoutStrayAccents(marks) : marks;
    if (writing === "greek") return withTwinsSettled(marks, writing, isMain);
    if (writing === "cyrillic") return withCaseByHeight(withTwinsSettled(marks, writing, isMain));
    if (writing === "devanagari") return withCandraJoined(marks);
    if (writing !== "arabic" || !this.persian.holdsFor(marks)) return marks;
    const isArabic = this.persian.among(marks) === 0 &&
      marks.some(({ text }) => NOT_PERSIAN.test(text));
    return isArabic ? marks : inPersian(marks);
  }

  scriptOf(
    marks: readonly Mark[],
    writing: Writing | undefined,
    allowed: readonly Script[],
  ): Script {
    if (!writing || !marks.some(({ text }) => hasOwnLetter(text))) return "latin";
    if (writing !== "han") return writing;
    const likelier = this.japanese.holdsFor(marks) ? "japanese" : "chinese";
    return allowed.includes(likelier) ? likelier : allowed.find((one) => writingOf(one) === "han")!;
  }
}
