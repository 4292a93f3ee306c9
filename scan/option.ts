/** What a device says about its settings, and which values it takes. */

import { ScanError } from "./status.ts";

/** The index of a type or unit is its SANE code. */
export const OPTION_TYPES = ["bool", "int", "fixed", "string", "button"] as const;
export const UNITS = ["none", "pixel", "bit", "mm", "dpi", "percent", "microsecond"] as const;

export type OptionType = typeof OPTION_TYPES[number];
export type Unit = typeof UNITS[number];

/** Vectors are arrays. A button has no value: `null` presses it. */
export type OptionValue = boolean | number | string | readonly number[] | null;

/** Set in place of a value, this lets the device choose one. */
export const AUTO: unique symbol = Symbol("auto");

export interface Range {
  readonly min: number;
  readonly max: number;
  /** The distance between allowed values, counted from `min`. Absent or 0 where any will do. */
  readonly step?: number;
}

export type Constraint = Range | readonly number[] | readonly string[];

export interface Option {
  /** Lower-case letters, digits and dashes; unique within the device. */
  readonly name: string;
  readonly title: string;
  readonly description: string;
  /** The heading that it is shown under. The options of a group are adjacent. */
  readonly group?: string;
  readonly type: OptionType;
  readonly unit: Unit;
  /** The number of elements: more than 1 for a vector. For a string, the most bytes it holds. */
  readonly length: number;
  readonly constraint?: Constraint;
  /** An inactive option has no effect under the present settings and cannot be read or set. */
  readonly active: boolean;
  /** Software can set it. */
  readonly settable: boolean;
  /** Software can read it. */
  readonly readable: boolean;
  /** It is set by a switch on the device. */
  readonly hardware: boolean;
  /** The driver does the work, not the device. */
  readonly emulated: boolean;
  /** It takes `AUTO`. */
  readonly automatic: boolean;
  readonly advanced: boolean;
}

export interface SetResult {
  /** The value now in force, where it can be read. */
  readonly value: OptionValue;
  /** The value asked for was rounded. */
  readonly inexact: boolean;
  /** Other options have changed in value, activity or constraint. */
  readonly reloadOptions: boolean;
  /** The frame parameters may have changed. */
  readonly reloadParameters: boolean;
}

/** Fixed-point values are multiples of 1 / FIXED_ONE. Like integers, they fit in 32 bits. */
export const FIXED_ONE = 65536;

export function isRange(constraint: Constraint | undefined): constraint is Range {
  return constraint !== undefined && "min" in constraint;
}

/** The number as the type holds it: cut towards zero, and kept within 32 bits. */
export function representable(type: OptionType, value: number): number {
  const scale = type === "fixed" ? FIXED_ONE : 1;
  return Math.max(-(2 ** 31), Math.min(2 ** 31 - 1, Math.trunc(value * scale))) / scale + 0;
}

/** A function from a representable number to the nearest that the option allows. */
function rounding({ type, constraint }: Option): (value: number) => number {
  if (!constraint) return (value) => value;
  if (!isRange(constraint)) {
    const list = (constraint as readonly number[]).map((entry) => representable(type, entry));
    return (value) =>
      list.reduce((best, entry) => Math.abs(entry - value) < Math.abs(best - value) ? entry : best);
  }
  const [min, max, step] = [constraint.min, constraint.max, constraint.step ?? 0]
    .map((limit) => representable(type, limit));
  return (value) => {
    const clamped = Math.max(min, Math.min(max, value));
    return step ? Math.min(max, min + Math.round((clamped - min) / step) * step) : clamped;
  };
}

function matchingString({ constraint, length }: Option, wanted: string): string {
  if (!constraint) {
    if (new TextEncoder().encode(wanted).length <= length) return wanted;
    throw new ScanError("invalid", `the value is longer than ${length} bytes`);
  }
  const choices = constraint as readonly string[];
  const matches = choices.filter((choice) => choice.toLowerCase().startsWith(wanted.toLowerCase()));
  const match = matches.length === 1 ? matches[0] : matches.find((m) => m.length === wanted.length);
  if (match !== undefined) return match;
  throw new ScanError("invalid", `"${wanted}" is not one of ${choices.join(", ")}`);
}

/**
 * The allowed value that `wanted` stands for. Numbers go to the nearest; a string may be a unique
 * beginning of a choice, in any case. Anything else throws a `ScanError` of status "invalid".
 */
export function constrain(option: Option, wanted: OptionValue): OptionValue {
  const { type, length } = option;
  if (type === "button") return null;
  if (type === "bool" && typeof wanted === "boolean") return wanted;
  if (type === "string" && typeof wanted === "string") return matchingString(option, wanted);
  if (type === "int" || type === "fixed") {
    const numbers = [wanted].flat();
    if (numbers.length === length && numbers.every(Number.isFinite)) {
      const round = rounding(option);
      const nearest = numbers.map((number) => round(representable(type, number as number)));
      return length > 1 ? nearest : nearest[0];
    }
  }
  const count = type !== "string" && length > 1 ? `${length} values` : "a value";
  throw new ScanError("invalid", `${option.name} takes ${count} of type ${type}`);
}

export function sameValue(a: OptionValue | undefined, b: OptionValue | undefined): boolean {
  if (!Array.isArray(a) || !Array.isArray(b)) return a === b;
  return a.length === b.length && a.every((element, i) => element === b[i]);
}
