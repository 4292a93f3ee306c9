/** Where `platen ocr` says things: standard error, or what -e names; and the files it appends to. */

import { causeOf, OutputError } from "../../base/errors.ts";
import { writeToStderr } from "../status_line.ts";

export type Say = (text: string) => void;

/** Writes straight to a file, a FIFO or, for "-", standard output. It stays open to the end. */
export function streamTo(path: string, { append = false } = {}): Say {
  const encoder = new TextEncoder();
  const attempt = <Result>(action: () => Result): Result => {
    try {
      return action();
    } catch (cause) {
      throw new OutputError(`${path}: ${causeOf(cause)}`, { cause });
    }
  };
  const standard = { "-": Deno.stdout, "/dev/fd/1": Deno.stdout, "/dev/fd/2": Deno.stderr }[path];
  const sink = standard ??
    attempt(() => Deno.openSync(path, { write: true, create: true, append, truncate: !append }));
  return (text) => {
    const bytes = encoder.encode(text);
    for (let at = 0; at < bytes.length;) at += attempt(() => sink.writeSync(bytes.subarray(at)));
  };
}

export function messagesTo(log: string | undefined): Say {
  return log === undefined ? writeToStderr : streamTo(log);
}
