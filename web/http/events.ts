/**
 * Tells clients what has changed, as server-sent events. Each event is the present revisions, and
 * the client fetches the rest, so one that is slow or was away misses nothing and costs no memory.
 */

import type { Revisions } from "../types.ts";
import { HttpError } from "./failures.ts";

/** Keeps proxies from closing a quiet stream, and lets a client tell that the server is gone. */
const HEARTBEAT_MS = 10_000;
const MAX_LISTENERS = 200;

export class Events implements Disposable {
  #revisions: Revisions = { server: crypto.randomUUID(), pages: 0, devices: 0, settings: 0 };
  #next = Promise.withResolvers<void>();
  #listeners = 0;
  #isClosed = false;
  readonly #timer = setInterval(() => this.#wake(), HEARTBEAT_MS);

  tell(topic: Exclude<keyof Revisions, "server">): void {
    this.#revisions = { ...this.#revisions, [topic]: this.#revisions[topic] + 1 };
    this.#wake();
  }

  listen(): Response {
    if (this.#listeners >= MAX_LISTENERS) {
      throw new HttpError(503, `${MAX_LISTENERS} clients are listening`, { "retry-after": "10" });
    }
    this.#listeners++;
    let sent: Revisions | undefined;
    const stream = new ReadableStream<Uint8Array>({
      pull: async (controller) => {
        if (sent === this.#revisions && !this.#isClosed) await this.#next.promise;
        if (this.#isClosed) return controller.close();
        sent = this.#revisions;
        controller.enqueue(new TextEncoder().encode(`data: ${JSON.stringify(sent)}\n\n`));
      },
      cancel: () => void this.#listeners--,
    });
    // The second header keeps nginx from holding the events back.
    const headers = { "content-type": "text/event-stream", "x-accel-buffering": "no" };
    return new Response(stream, { headers });
  }

  /** Ends the streams, which would otherwise keep the server from stopping. */
  [Symbol.dispose](): void {
    this.#isClosed = true;
    clearInterval(this.#timer);
    this.#wake();
  }

  #wake(): void {
    this.#next.resolve();
    this.#next = Promise.withResolvers();
  }
}
