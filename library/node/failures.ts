/** Node's failures in Deno's words, which `causeOf` knows how to shorten. */

import { getSystemErrorMap } from "node:util";
import { UsageError } from "../../base/errors.ts";

export function reworded(error: unknown): unknown {
  const { errno, code } = error as NodeJS.ErrnoException;
  const text = errno === undefined ? undefined : getSystemErrorMap().get(errno)?.[1];
  if (!text) return error;
  const message = `${text[0].toUpperCase()}${text.slice(1)} (os error ${-errno!})`;
  return Object.assign(new Error(message, { cause: error }), { code });
}

export function rewording<Result>(action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    throw reworded(error);
  }
}

export function needsFfi(): never {
  throw new UsageError(
    "USB and SCSI scanners, SANE's drivers and libheif need FFI, which Node lacks; " +
      "run this program with Deno, or use the platen command",
  );
}
