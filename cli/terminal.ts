/** Questions to the user, and the signals by which the user stops a job. */

import { STATUSES } from "../scan/status.ts";
import { type Voice, writeToStderr } from "./voice.ts";

const NEWLINE = 10, RETURN = 13, CTRL_C = 3, CTRL_D = 4, BACKSPACES = [8, 127];

/** The next line of standard input, or undefined at its end. Nothing beyond the line is consumed. */
export async function readLine({ hidden = false } = {}): Promise<string | undefined> {
  const bytes: number[] = [], byte = new Uint8Array(1);
  if (hidden) Deno.stdin.setRaw(true);
  try {
    while (await Deno.stdin.read(byte) !== null) {
      if (byte[0] === NEWLINE || (hidden && byte[0] === RETURN)) {
        return new TextDecoder().decode(new Uint8Array(bytes));
      }
      if (hidden && (byte[0] === CTRL_C || byte[0] === CTRL_D)) break;
      if (hidden && BACKSPACES.includes(byte[0])) bytes.pop();
      else bytes.push(byte[0]);
    }
  } finally {
    if (hidden) {
      Deno.stdin.setRaw(false);
      writeToStderr("\n");
    }
  }
}

const STOP_SIGNALS: Partial<Record<Deno.Signal, number>> = Deno.build.os === "windows"
  ? { SIGINT: 2 }
  : { SIGHUP: 1, SIGINT: 2, SIGTERM: 15 };

/** Runs `work` with a signal that aborts on Ctrl-C or the like. A second one ends the process. */
export async function interruptibly<T>(
  voice: Voice,
  work: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  const controller = new AbortController();
  const listeners = Object.entries(STOP_SIGNALS).map(([name, number]) => {
    const listener = () => {
      if (controller.signal.aborted) Deno.exit(STATUSES.indexOf("cancelled"));
      voice.nag(`${voice.name}: received signal ${number}`);
      voice.nag(`${voice.name}: trying to stop scanner`);
      controller.abort();
    };
    Deno.addSignalListener(name as Deno.Signal, listener);
    return [name as Deno.Signal, listener] as const;
  });
  try {
    return await work(controller.signal);
  } finally {
    for (const [name, listener] of listeners) Deno.removeSignalListener(name, listener);
  }
}
