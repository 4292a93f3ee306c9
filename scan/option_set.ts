/**
 * The option half of a device, for backends that keep their settings in this process. A backend
 * declares its options as a function of their values; checking, rounding and SANE's reload rules
 * follow from that.
 */

import type { Device, FrameParameters } from "./device.ts";
import {
  AUTO,
  constrain,
  type Option,
  type OptionValue,
  sameValue,
  type SetResult,
} from "./option.ts";
import { hasStatus, ScanError } from "./status.ts";

/** An option with the usual things left out: active, settable, readable, no unit, no frills. */
export interface Declaration extends Partial<Option> {
  readonly name: string;
  readonly type: Option["type"];
  readonly description: string;
  /** The value at first, and when a string's choice is withdrawn. */
  readonly initial?: OptionValue;
  /** The value that `AUTO` chooses, if not the initial one. */
  readonly auto?: OptionValue;
  /** Front ends are told to reload the options whenever this one changes. */
  readonly reloads?: boolean;
  /** Runs when the option is set or pressed. What it returns is stored in place of the value. */
  onSet?(value: OptionValue): OptionValue | void;
}

/** The present values by name. Empty when the options are declared for the first time. */
export type Values = Readonly<Record<string, OptionValue | undefined>>;

export function inGroup(group: string, declarations: readonly Declaration[]): Declaration[] {
  return declarations.map((declaration) => ({ group, ...declaration }));
}

const DEFAULT_STRING_BYTES = 255;

function lengthOf({ type, initial, constraint }: Declaration): number {
  if (type !== "string") return Array.isArray(initial) ? initial.length : 1;
  if (!Array.isArray(constraint)) return DEFAULT_STRING_BYTES;
  return Math.max(...constraint.map((choice) => new TextEncoder().encode(choice).length));
}

function describe(declaration: Declaration): Option {
  const { initial: _initial, auto: _auto, reloads: _reloads, onSet: _onSet, ...stated } =
    declaration;
  return {
    title: stated.name[0].toUpperCase() + stated.name.slice(1).replaceAll("-", " "),
    unit: "none",
    length: lengthOf(declaration),
    active: true,
    settable: true,
    readable: true,
    hardware: false,
    emulated: false,
    automatic: false,
    advanced: false,
    ...stated,
  };
}

/** Spares checking a gamma table of thousands of entries after every change of another option. */
function hasSameLimits(option: Option, before: Option | undefined): boolean {
  return option.length === before?.length && option.constraint === before.constraint;
}

/** A device whose options are declared. A backend adds the scanning. */
export abstract class DeclaredDevice implements Device {
  readonly #declare: (values: Values) => readonly Declaration[];
  readonly #values: Record<string, OptionValue> = {};
  #declarations: readonly Declaration[] = [];
  options: readonly Option[] = [];

  /** `declare` runs again after every change. It returns the same names in the same order. */
  constructor(readonly name: string, declare: (values: Values) => readonly Declaration[]) {
    this.#declare = declare;
    this.#settle();
  }

  abstract parameters(): Promise<FrameParameters>;
  abstract start(): Promise<FrameParameters>;
  abstract read(buffer: Uint8Array): Promise<number | null>;
  abstract cancel(): Promise<void>;

  /** True while a frame is being read. Options cannot be set then. */
  protected abstract get scanning(): boolean;

  close(): Promise<void> {
    return this.cancel();
  }

  /** The value of an option, active or not. */
  protected value<T extends OptionValue>(name: string): T {
    return this.#values[name] as T;
  }

  // deno-lint-ignore require-await -- failures are to reject, not throw
  async get(name: string): Promise<OptionValue> {
    const { readable, type } = this.options[this.#activeIndex(name)];
    if (!readable || type === "button") throw new ScanError("invalid", `${name} cannot be read`);
    return structuredClone(this.#values[name]);
  }

  // deno-lint-ignore require-await -- failures are to reject, not throw
  async set(name: string, wanted: OptionValue | typeof AUTO): Promise<SetResult> {
    const index = this.#activeIndex(name);
    const option = this.options[index],
      { initial = null, auto, reloads, onSet } = this.#declarations[index];
    if (this.scanning) throw new ScanError("busy", `${name} cannot be set during a scan`);
    if (!option.settable) throw new ScanError("invalid", `${name} cannot be set by software`);
    if (wanted === AUTO && !option.automatic) {
      throw new ScanError("invalid", `${name} has no automatic setting`);
    }
    const asked = wanted === AUTO ? auto ?? initial : wanted;
    const allowed = constrain(option, asked);
    const value = onSet?.(allowed) ?? allowed;
    const changed = !sameValue(value, this.#values[name]);
    const before = JSON.stringify(this.options);
    this.#values[name] = value;
    const othersMoved = changed && (this.#settle() || before !== JSON.stringify(this.options));
    const isNumeric = option.type === "int" || option.type === "fixed";
    return {
      value: structuredClone(value),
      inexact: isNumeric &&
        !sameValue(value, constrain({ ...option, constraint: undefined }, asked)),
      reloadOptions: othersMoved || (changed && reloads === true),
      reloadParameters: changed,
    };
  }

  #activeIndex(name: string): number {
    const index = this.options.findIndex((option) => option.name === name);
    if (index < 0) throw new ScanError("invalid", `there is no option ${name}`);
    if (!this.options[index].active) throw new ScanError("invalid", `${name} is inactive`);
    return index;
  }

  /** Declares the options until every value fits its constraint, and says whether any had to move. */
  #settle(): boolean {
    // Each round settles one link of a chain such as source, mode, depth.
    for (let round = 0; round <= this.options.length; round++) {
      const before = this.options;
      this.#declarations = this.#declare(this.#values);
      this.options = this.#declarations.map(describe);
      const moved = this.options.filter((option, i) =>
        !hasSameLimits(option, before[i]) && this.#refit(option, this.#declarations[i])
      );
      if (moved.length === 0) return round > 0;
    }
    throw new Error(`the options of ${this.name} depend on each other in a circle`);
  }

  #refit(option: Option, { initial = null }: Declaration): boolean {
    const old = this.#values[option.name];
    try {
      this.#values[option.name] = constrain(option, old ?? initial);
    } catch (error) {
      if (!hasStatus(error, "invalid")) throw error;
      this.#values[option.name] = constrain(option, initial);
    }
    return !sameValue(old, this.#values[option.name]);
  }
}
