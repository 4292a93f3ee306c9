/** The side of a `WorkerPool` that runs on its threads, and the messages between the two. */

import { causeOf, InputError, OutputError, PlatenError, UsageError } from "./errors.ts";

/** Each takes one argument of plain data, and returns plain data or is an async generator of it. */
export type Tasks = Readonly<Record<string, (input: never) => unknown>>;

export interface Order {
  readonly name: string;
  readonly input: unknown;
}

/** These cross threads as themselves. Any other `PlatenError` keeps its message and status. */
export const ERROR_CLASSES = { input: InputError, output: OutputError, usage: UsageError } as const;
type ErrorKind = keyof typeof ERROR_CLASSES;

export interface Failure {
  readonly message: string;
  readonly kind?: ErrorKind;
  readonly exitStatus?: number;
}

/** An order is answered by any number of items, then by a result or a failure. */
export type Reply =
  | { readonly item: unknown }
  | { readonly result: unknown }
  | { readonly failure: Failure };

declare const self: {
  onmessage: (event: MessageEvent<Order>) => void;
  postMessage(reply: Reply, transfer?: ArrayBufferLike[]): void;
};

function failureOf(error: unknown): Failure {
  if (!(error instanceof PlatenError)) return { message: causeOf(error) };
  const kinds = Object.keys(ERROR_CLASSES) as ErrorKind[], { message, exitStatus } = error;
  return { message, exitStatus, kind: kinds.find((kind) => error instanceof ERROR_CLASSES[kind]) };
}

function isStream(value: unknown): value is AsyncIterable<unknown> {
  return typeof value === "object" && value !== null && Symbol.asyncIterator in value;
}

/** Answers the pool's orders. A result that is a `Uint8Array` is moved, not copied. */
export function serveTasks(tasks: Tasks): void {
  self.onmessage = async ({ data: { name, input } }) => {
    try {
      const result = await tasks[name](input as never);
      if (isStream(result)) {
        for await (const item of result) self.postMessage({ item });
        self.postMessage({ result: undefined });
      } else self.postMessage({ result }, result instanceof Uint8Array ? [result.buffer] : []);
    } catch (error) {
      self.postMessage({ failure: failureOf(error) });
    }
  };
}
