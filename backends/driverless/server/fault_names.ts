/** The habits of real scanners that a served one can imitate, by the names that `--fault` takes. */

import { UsageError } from "../../../base/errors.ts";

const NAMES = [
  ...["slow", "in-use", "reset", "aborted", "cancelled"],
  ...["early-404", "end-409", "end-500", "localhost"],
  ...["long-paper", "other-resolution", "dnl", "dnl-0", "short-jpeg"],
] as const;

export type FaultName = typeof NAMES[number];

/** Each fault that is on, with its time in seconds if it has one. */
export type FaultSettings = Partial<Record<FaultName, number>>;

/** As long as devices have been seen to take. */
const DEFAULT_SECONDS: FaultSettings = { "slow": 40, "in-use": 4 };

/** Takes a list such as `slow=2,dnl`. */
export function parseFaults(list: string): FaultSettings {
  return Object.fromEntries(
    list.split(",").map((entry) => {
      const [, wanted, seconds] = /^([^=]*)(?:=(\d+(?:\.\d+)?))?$/.exec(entry) ?? [];
      const name = NAMES.find((name) => name === wanted);
      if (name && (name in DEFAULT_SECONDS || !seconds)) {
        return [name, Number(seconds ?? DEFAULT_SECONDS[name] ?? 0)];
      }
      const names = NAMES.map((name) => name in DEFAULT_SECONDS ? `${name}[=SECONDS]` : name);
      throw new UsageError(`there is no fault "${entry}"; there are ${names.join(", ")}`);
    }),
  );
}
