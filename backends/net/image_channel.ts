/** The server's side of the connection that carries one frame. */

import type { Device, FrameParameters } from "../../scan/device.ts";
import { ScanError, STATUSES } from "../../scan/status.ts";
import { pause, unlessAborted, within } from "../../scan/waiting.ts";
import { sampleSwapper } from "../sane/byte_order.ts";
import { END_OF_RECORDS } from "./protocol.ts";
import { Socket } from "./socket.ts";
import { word } from "./wire.ts";

const RECORD_BYTES = 1 << 16;
const POLL_MS = 2;

/** A device that never waits would otherwise keep a cancel from being heard. */
const YIELD_EVERY_MS = 20;

/** The SANE code for a failure. Those that are not the device's own, such as a bad file, are I/O errors. */
export function statusCodeOf(error: unknown): number {
  return STATUSES.indexOf(error instanceof ScanError ? error.status : "io-error");
}

export class ImageChannel {
  readonly port: number;
  readonly #listener: Deno.TcpListener;
  readonly #stopped = new AbortController();
  #isListening = true;
  #socket?: Socket;

  /** Listens on the address that the client has reached, for that client alone. */
  constructor(private readonly control: Socket, private readonly timeoutMs: number) {
    this.#listener = Deno.listen({ hostname: control.localHost, port: 0 });
    this.port = this.#listener.addr.port;
  }

  /**
   * Sends the frame with little-endian samples, which spares most clients the swapping. Throws what
   * the device threw, once the client has been told, or what kept the client from being told.
   */
  async send(read: Device["read"], frame: FrameParameters): Promise<void> {
    try {
      const socket = await this.#inTime(this.#accept());
      const end = (status: number) =>
        this.#inTime(socket.send([...word.write(END_OF_RECORDS), Uint8Array.of(status)]));
      const pieces = this.#pieces(read), reorder = sampleSwapper(frame);
      while (true) {
        const { done, value } = await pieces.next().catch(async (error) => {
          if (!this.#stopped.signal.aborted) await end(statusCodeOf(error));
          throw error;
        });
        if (done) return await end(STATUSES.indexOf("eof"));
        const record = reorder(value);
        if (record.length) await this.#inTime(socket.send([...word.write(record.length), record]));
      }
    } finally {
      this.stop();
    }
  }

  /** Hangs up without a status. A `send` fails as "cancelled". */
  stop(): void {
    this.#stopped.abort();
    this.#stopListening();
    this.#socket?.close();
  }

  async *#pieces(read: Device["read"]): AsyncGenerator<Uint8Array, void> {
    const buffer = new Uint8Array(RECORD_BYTES), { signal } = this.#stopped;
    for (let yieldedAt = performance.now();;) {
      const count = await unlessAborted(read(buffer), signal);
      if (count === null) return;
      yield buffer.subarray(0, count);
      if (count > 0 && performance.now() - yieldedAt < YIELD_EVERY_MS) continue;
      await pause(count > 0 ? 0 : POLL_MS, signal);
      yieldedAt = performance.now();
    }
  }

  #inTime<T>(work: Promise<T>): Promise<T> {
    return within(this.timeoutMs, unlessAborted(work, this.#stopped.signal));
  }

  async #accept(): Promise<Socket> {
    while (true) {
      const socket = new Socket(await this.#listener.accept());
      if (socket.remoteHost === this.control.remoteHost && this.#isListening) {
        this.#stopListening();
        return this.#socket = socket;
      }
      socket.close();
    }
  }

  #stopListening(): void {
    if (this.#isListening) this.#listener.close();
    this.#isListening = false;
  }
}
