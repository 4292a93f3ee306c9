import type { Mark } from "./marks.ts";

/** In a line. One alone may be a speck or a name. */
const MIN_TELLING_LETTERS = 2;

/** Counts how many of a page's letters are of a sort that tells its language. */
export class Tally {
  private telling = 0;
  private all = 0;

  /** `sort` holds nothing of ASCII. `minShare` is the least part of such letters that the language has. */
  constructor(private readonly sort: RegExp, private readonly minShare: number) {}

  count(marks: readonly Mark[]): void {
    this.all += marks.length;
    this.telling += this.among(marks);
  }

  among(marks: readonly Mark[]): number {
    return marks.filter(({ text }) => text > "~" && this.sort.test(text)).length;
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
    const telling = this.among(marks);
    if (telling >= MIN_TELLING_LETTERS) return true;
    return this.holds && (telling > 0 || marks.length * this.minShare < 1);
  }
}
