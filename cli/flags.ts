/** Command lines described as data, so that parsing and help come from one definition. */

import { UsageError } from "../base/errors.ts";
import { suggestion } from "./suggestion.ts";

export interface Flag {
  /** The long name, without its dashes. */
  readonly name: string;
  /** The one-letter name, without its dash. */
  readonly short?: string;
  /** What the help calls the flag's value. A flag without one takes no value. */
  readonly value?: string;
  readonly help: string;
}

export interface CommandSpec {
  readonly name: string;
  /** What follows the command's name, one form to an entry. */
  readonly usage: readonly string[];
  readonly description: string;
  readonly flags: readonly Flag[];
  /** Whole command lines, each with what it does. */
  readonly examples: readonly (readonly [command: string, effect: string])[];
}

export const HELP_FLAG: Flag = { name: "help", short: "h", help: "show this help" };

/** A parsed command line. Flags are looked up by their long names. */
export class Arguments {
  constructor(
    private readonly values: ReadonlyMap<string, readonly string[]>,
    readonly operands: readonly string[],
  ) {}

  has(name: string): boolean {
    return this.values.has(name);
  }

  /** Every value of a repeatable flag, in order. */
  all(name: string): readonly string[] {
    return this.values.get(name) ?? [];
  }

  /** The last value given. */
  text(name: string): string | undefined {
    return this.all(name).at(-1);
  }

  number(name: string, min: number, max = Infinity): number | undefined {
    return this.numeric(name, min, max, Number.isFinite, "a number");
  }

  integer(name: string, min: number, max = Infinity): number | undefined {
    return this.numeric(name, min, max, Number.isSafeInteger, "a whole number");
  }

  private numeric(
    name: string,
    min: number,
    max: number,
    isValid: (value: number) => boolean,
    kind: string,
  ): number | undefined {
    const text = this.text(name);
    if (text === undefined) return undefined;
    const value = text.trim() === "" ? NaN : Number(text);
    if (isValid(value) && value >= min && value <= max) return value;
    const range = max === Infinity ? `of ${min} or more` : `from ${min} to ${max}`;
    throw new UsageError(`--${name} takes ${kind} ${range}, not "${text}"`);
  }
}

/** Parses `--name value`, `--name=value`, `-n value` and `-nvalue`, in any position up to `--`. */
export function parseArguments({ flags }: CommandSpec, args: readonly string[]): Arguments {
  const values = new Map<string, string[]>();
  const operands: string[] = [];
  for (let i = 0; i < args.length; i++) {
    if (args[i] === "--") {
      operands.push(...args.slice(i + 1));
      break;
    }
    const parts = /^(--[^=]+)(?:=(.*))?$/s.exec(args[i]) ?? /^(-.)(.+)?$/s.exec(args[i]);
    if (!parts) {
      operands.push(args[i]);
      continue;
    }
    const [, given, attached] = parts;
    const flag = flags.find(({ name, short }) =>
      given === `--${name}` || (short && given === `-${short}`)
    );
    if (!flag) {
      const hint = suggestion(given.replace(/^-+/, ""), flags.map(({ name }) => name), "--");
      throw new UsageError(`unknown option ${given}${hint}`);
    }
    if (!flag.value && attached !== undefined) throw new UsageError(`${given} takes no value`);
    const value = flag.value ? attached ?? args[++i] : "";
    if (value === undefined) throw new UsageError(`${given} needs a value: ${flag.value}`);
    values.set(flag.name, [...values.get(flag.name) ?? [], value]);
  }
  return new Arguments(values, operands);
}

/** The text that `--help` prints. */
export function formatHelp({ name, usage, description, flags, examples }: CommandSpec): string {
  const labels = flags.map(({ name, short, value }) =>
    `${short ? `-${short}, ` : "    "}--${name}${value ? ` ${value}` : ""}`
  );
  const width = Math.max(...labels.map((label) => label.length));
  return [
    ...usage.map((form, i) => `${i ? "      " : "Usage:"} platen ${name} ${form}`),
    `\n${description}\n\nOptions:`,
    ...flags.map(({ help }, i) => `  ${labels[i].padEnd(width)}  ${help}`),
    "\nExamples:",
    ...examples.map(([command, effect]) => `  ${command}\n      ${effect}`),
  ].join("\n");
}
