/** test.conf: lines of `name value` that give the number of devices, limits and initial values. */

import type { Config } from "../../scan/config.ts";
import type { OptionValue, Range } from "../../scan/option.ts";
import type { Declaration } from "../../scan/option_set.ts";
import { ScanError } from "../../scan/status.ts";
import type { Limits } from "./options.ts";

const MAX_DEVICES = 10_000;

/** Keys that differ from the names of their options by more than `_` for `-`. */
const RENAMED: Readonly<Record<string, string>> = {
  "read-status-code": "read-return-value",
  "scan-source": "source",
};

function badValue(key: string, text: string | undefined, wanted: string): ScanError {
  return new ScanError("invalid", `test.conf: ${key} takes ${wanted}, not "${text}"`);
}

export class TestConfig {
  readonly deviceCount: number;
  readonly limits: Limits;

  private constructor(private readonly entries: ReadonlyMap<string, string>) {
    this.deviceCount = Math.floor(this.#number("number-of-devices", 2, 0, MAX_DEVICES));
    this.limits = {
      resolution: this.#range("resolution", 1, 1200),
      geometry: this.#range("geometry", 0, 200),
    };
  }

  static async read(config: Config): Promise<TestConfig> {
    const entries = (await config.lines("test.conf") ?? []).map((line) => {
      const [, word, quoted, bare] = /^(\S+)\s*(?:"([^"]*)"|(\S*))/.exec(line)!;
      const key = word.replaceAll("_", "-");
      return [RENAMED[key] ?? key, quoted ?? bare] as const;
    });
    return new TestConfig(new Map(entries));
  }

  /** The initial value of an option: the file's, or else the declared one. */
  initialOf({ name, type, initial, constraint }: Declaration): OptionValue | undefined {
    const text = this.entries.get(name);
    if (text === undefined || type === "button" || Array.isArray(initial)) return initial;
    if (type === "int" || type === "fixed") return this.#number(name, 0, -(2 ** 31), 2 ** 31);
    const choices = type === "bool" ? ["true", "false"] : constraint as string[] | undefined;
    if (choices && !choices.includes(text)) throw badValue(name, text, choices.join(" or "));
    return type === "bool" ? text === "true" : text;
  }

  #number(key: string, otherwise: number, min: number, max: number): number {
    const text = this.entries.get(key), value = Number(text ?? otherwise);
    if (text !== "" && value >= min && value <= max) return value;
    throw badValue(key, text, `a number from ${min} to ${max}`);
  }

  #range(key: string, usualMin: number, usualMax: number): Range {
    const largestFixed = 32767, min = this.#number(`${key}-min`, usualMin, 0, largestFixed);
    return {
      min,
      max: this.#number(`${key}-max`, usualMax, min, largestFixed),
      step: this.#number(`${key}-quant`, 1, 0, largestFixed),
    };
  }
}
