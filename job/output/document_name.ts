/** Output names with `{date}`, `{time}` and a counter such as `%03d` in them. */

import { exists, withoutExtension } from "../../base/paths.ts";
import { NamePattern } from "./name_pattern.ts";

const STAMP = /\{(date|time)\}/g;

function stamped(text: string, when: Date): string {
  const two = (...numbers: number[]): string[] => numbers.map((n) => String(n).padStart(2, "0"));
  return text.replace(
    STAMP,
    (_, what) =>
      what === "date"
        ? two(when.getFullYear(), when.getMonth() + 1, when.getDate()).join("-")
        : two(when.getHours(), when.getMinutes(), when.getSeconds()).join(""),
  );
}

export class DocumentName {
  readonly isNumbered: boolean;

  constructor(readonly text: string) {
    this.isNumbered = new NamePattern(text).isNumbered;
  }

  /** The same for every run of one command, whatever the date. It is on the output's disk. */
  get jobFolder(): string {
    const fixed = /^(?:[^/{%]*\/)*/.exec(this.text)![0], rest = this.text.slice(fixed.length);
    return `${fixed}.${rest === "-" ? "stdout" : rest.replaceAll("/", "_")}.platen-job`;
  }

  /** Whether it names one file, which a run replaces. Any other name is made not to. */
  get isFixed(): boolean {
    return !this.isNumbered && this.text.search(STAMP) < 0;
  }

  /** `numbered` asks for a counter even if the name has none. */
  choose(count: number, when: Date, first: number, numbered: boolean): string[] {
    const text = stamped(this.text, when), pattern = new NamePattern(text), names: string[] = [];
    if (this.isFixed && !numbered) return [pattern.nameOf(0)];
    const plain = pattern.nameOf(0), stem = withoutExtension(plain);
    for (let number = first; names.length < count; number++) {
      const suffixed = number === first && !numbered
        ? plain
        : `${stem}-${number}${plain.slice(stem.length)}`;
      const name = this.isNumbered ? pattern.nameOf(number) : suffixed;
      if (!exists(name)) names.push(name);
    }
    return names;
  }
}
