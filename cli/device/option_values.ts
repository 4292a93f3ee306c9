/** Values of device options as they are typed: `yes`, `2.5cm`, `auto`, `[0]3-[9]12`. */

import { UsageError } from "../../base/errors.ts";
import {
  AUTO,
  FIXED_ONE,
  type Option,
  type OptionValue,
  representable,
  type Unit,
} from "../../scan/option.ts";
import { MM_PER_INCH } from "../../scan/standard_options.ts";

/** What may follow a number, and its worth in the option's unit. The first is what is printed. */
const SUFFIXES: Readonly<Record<Unit, Readonly<Record<string, number>>>> = {
  none: { "": 1 },
  pixel: { pel: 1 },
  bit: { bit: 1, byte: 8, b: 1, B: 8 },
  mm: { mm: 1, cm: 10, in: MM_PER_INCH, '"': MM_PER_INCH },
  dpi: { dpi: 1 },
  percent: { "%": 1 },
  microsecond: { us: 1 },
};

export function unitSymbol(unit: Unit): string {
  return Object.keys(SUFFIXES[unit])[0];
}

/** A number as C's `%d` or `%g` gives it, which is how other programs expect to find it. */
export function formatNumber({ type }: Option, value: number): string {
  return String(type === "fixed" ? Number(value.toPrecision(6)) : value);
}

const INTEGER = /^\s*[-+]?\d+/;
const DECIMAL = /^\s*[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?/i;

/** Elements are set by `,`, placed by `[index]` and joined by a ramp with `-`. The rest are 0. */
function parseNumbers({ type, unit, length }: Option, text: string, label: string): number[] {
  const numbers = new Array<number>(length).fill(0);
  let rest = text;
  const fail = (problem: string) => new UsageError(`option ${label}: ${problem}`);
  const take = (pattern: RegExp) => {
    const match = pattern.exec(rest)?.[0];
    rest = rest.slice(match?.length ?? 0);
    return match;
  };
  for (let previous = -1, separator: string | undefined = ",";;) {
    const position = take(/^\[-?\d+\]/);
    if (rest.startsWith("[")) {
      throw fail(`closing bracket missing (rest of option: ${rest.slice(1)})`);
    }
    const index = position ? Number(position.slice(1, -1)) : previous + 1;
    if (index < 0 || index >= length) throw fail(`index ${index} out of range [0..${length - 1}]`);

    const digits = take(type === "int" ? INTEGER : DECIMAL);
    if (!digits) throw fail(`bad option value (rest of option: ${rest})`);
    const suffix = Object.keys(SUFFIXES[unit]).find((suffix) => rest.startsWith(suffix)) ?? "";
    rest = rest.slice(suffix.length);
    const scale = type === "fixed" ? FIXED_ONE : 1, worth = SUFFIXES[unit][suffix] ?? 1;
    numbers[index] = representable(type, Math.round(Number(digits) * worth * scale) / scale);

    // Summed step by step, rounding errors and all, so that scanimage would send the same table.
    const slope = (numbers[index] - numbers[previous]) / (index - previous);
    for (let i = previous + 1, level = numbers[previous]; separator === "-" && i < index; i++) {
      numbers[i] = representable(type, level += slope);
    }
    if (rest === "") return numbers;
    separator = take(/^[-,]/);
    if (!separator) throw fail(`illegal separator (rest of option: ${rest})`);
    previous = index;
  }
}

/** The value that `text` stands for. `label` is the flag, for messages. */
export function parseValue(
  option: Option,
  text: string | undefined,
  label: string,
): OptionValue | typeof AUTO {
  if (option.type === "button") return null;
  if (text === undefined) return true;
  if (option.automatic && text.toLowerCase() === "auto") return AUTO;
  if (option.type === "string") return text;
  if (option.type === "bool") {
    const word = ["yes", "no"].find((word) => word.startsWith(text.toLowerCase()));
    if (!word) throw new UsageError(`option ${label}: bad option value \`${text}'`);
    return word === "yes";
  }
  const numbers = parseNumbers(option, text, label);
  return option.length > 1 ? numbers : numbers[0];
}
