/**
 * IPP over USB: each interface is an HTTP connection that never closes. So a reply is always read
 * to its end, even after a cancel, or the next request would get what is left of it.
 */

import { type UsbDevice, UsbError } from "../../ffi/libusb.ts";
import { ScanError, type Status } from "../../scan/status.ts";
import { pause, unlessAborted, within } from "../../scan/waiting.ts";
import {
  encodeRequest,
  type HttpReply,
  type HttpRequest,
  replyOf,
  ReplyReader,
} from "../driverless/http.ts";
import type { Transport } from "../driverless/http.ts";
import type { UsbQuirks } from "./quirks.ts";

/** A claimed interface and its two bulk endpoints. */
export interface Channel {
  readonly number: number;
  readonly alternate: number;
  readonly input: number;
  readonly output: number;
}

/** A size that is not a multiple of 1024 can overflow. */
const READ_BYTES = 16384;
const MAX_UNWANTED_BYTES = 1 << 20;
/** After an empty packet the wait grows from the first of these to the second. */
const EMPTY_PAUSE_MS = [10, 1000] as const;
const CONTROL_MS = 5000;
/** An interface that stays silent for this long holds no leftovers. */
const QUIET_MS = 30;
/** How long to wait for the rest of a 503 from a model that breaks them off. */
const BROKEN_OFF_MS = 1000;
/** How long closing waits for replies that are still arriving. */
const DRAIN_MS = 30_000;
/** The printer class's SOFT_RESET. Devices follow one or the other edition of its request type. */
const SOFT_RESET = { types: [0x23, 0x21], request: 2 };

const FAILURES: Partial<Record<UsbError["failure"], readonly [Status, string?]>> = {
  "access": ["access-denied", "join the group that owns it, or add a udev rule"],
  "busy": ["busy", "if that is ipp-usb, use its port, as in escl:http://localhost:60000"],
  "cancelled": ["cancelled"],
  "no-library": ["unsupported"],
  "timeout": ["io-error", "see --timeout"],
};

export function asScanError(error: unknown): unknown {
  if (!(error instanceof UsbError)) return error;
  const [status, remedy] = FAILURES[error.failure] ?? ["io-error"];
  return new ScanError(status, error.message + (remedy ? `; ${remedy}` : ""), { cause: error });
}

export class UsbTransport implements Transport {
  readonly host = "localhost";
  readonly port = 80;
  readonly #free: Channel[];
  readonly #waiting: ((channel: Channel) => void)[] = [];
  /** Channels whose last reply was not read to its end. */
  readonly #spoiled = new Set<Channel>();
  readonly #flushed = new Set<Channel>();
  readonly #exchanges = new Set<Promise<unknown>>();
  readonly #closing = new AbortController();
  #closed?: Promise<void>;

  constructor(
    private readonly usb: UsbDevice,
    channels: readonly Channel[],
    private readonly quirks: UsbQuirks,
    private readonly timeoutMs: number,
  ) {
    this.#free = [...channels];
    if (quirks.reset === "interfaces") this.#spoiled = new Set(channels);
  }

  async send(request: HttpRequest, signal: AbortSignal): Promise<HttpReply> {
    const head = Promise.withResolvers<Omit<HttpReply, "body">>();
    const body = this.#onChannel((channel) => {
      // A DELETE that had to wait for the only interface is still worth sending.
      if (signal.aborted && request.method !== "DELETE") throw new ScanError("cancelled");
      return this.#exchange(channel, request, head.resolve);
    });
    this.#exchanges.add(body);
    body.catch(head.reject).finally(() => this.#exchanges.delete(body));
    return replyOf(await unlessAborted(head.promise, signal), unlessAborted(body, signal));
  }

  close(): Promise<void> {
    return this.#closed ??= (async () => {
      const drained = () => Promise.allSettled(this.#exchanges);
      await within(Math.min(DRAIN_MS, this.timeoutMs / 4), drained()).catch(() => {});
      this.#closing.abort();
      await drained();
      // Leave nothing for the next program; this fails if the device was unplugged.
      for (const channel of this.#spoiled) await this.#softReset(channel).catch(() => {});
      await this.usb.close();
    })();
  }

  async #onChannel<T>(work: (channel: Channel) => Promise<T>): Promise<T> {
    const channel = this.#free.shift() ?? await new Promise<Channel>((r) => this.#waiting.push(r));
    try {
      return await work(channel);
    } catch (error) {
      throw asScanError(error);
    } finally {
      const next = this.#waiting.shift();
      if (next) next(channel);
      else this.#free.unshift(channel);
    }
  }

  async #exchange(
    channel: Channel,
    request: HttpRequest,
    onHead: (head: Omit<HttpReply, "body">) => void,
  ): Promise<Uint8Array> {
    const { signal } = this.#closing, { connection, startsSlowly } = this.quirks;
    const buffer = new Uint8Array(READ_BYTES);
    let { timeoutMs } = this;
    if (signal.aborted) throw new ScanError("cancelled");
    if (this.#spoiled.has(channel)) await this.#softReset(channel);
    if (!this.#flushed.has(channel)) await this.#flush(channel, buffer);
    this.#spoiled.add(channel);
    const headers = {
      Host: this.host,
      ...connection && { Connection: connection },
      ...request.headers,
    };
    await this.usb.write(channel.output, encodeRequest({ ...request, headers }), {
      timeoutMs,
      signal,
    });
    const reader = new ReplyReader(
      () => this.#receive(channel, buffer, timeoutMs).finally(request.onProgress),
      false,
    );
    const head = await reader.head();
    onHead(head);
    if (startsSlowly && head.status === 503) timeoutMs = Math.min(timeoutMs, BROKEN_OFF_MS);
    const body = await reader.body(head, request.maxBytes ?? MAX_UNWANTED_BYTES);
    this.#spoiled.delete(channel);
    return body;
  }

  /** An empty packet means "nothing yet", not the end. */
  async #receive({ input }: Channel, buffer: Uint8Array, timeoutMs: number): Promise<Uint8Array> {
    const { signal } = this.#closing, deadline = performance.now() + timeoutMs;
    for (let wait: number = EMPTY_PAUSE_MS[0];; wait = Math.min(EMPTY_PAUSE_MS[1], wait * 1.25)) {
      const left = deadline - performance.now();
      if (left <= 0) throw new UsbError("timeout");
      const count = await this.usb.read(input, buffer, { timeoutMs: left, signal });
      if (count > 0) return buffer.subarray(0, count);
      await pause(wait, signal);
    }
  }

  /** Drops the rest of a reply that was given up, perhaps by a program that was killed. */
  async #flush(channel: Channel, buffer: Uint8Array): Promise<void> {
    const options = { timeoutMs: QUIET_MS, signal: this.#closing.signal };
    try {
      while (await this.usb.read(channel.input, buffer, options) > 0);
    } catch (error) {
      if (!(error instanceof UsbError) || error.failure !== "timeout") throw error;
    }
    this.#flushed.add(channel);
  }

  async #softReset(channel: Channel): Promise<void> {
    const { types, request } = SOFT_RESET, limitMs = Math.min(CONTROL_MS, this.timeoutMs / 8);
    const reset = (type: number) =>
      this.usb.control({ type, request, index: channel.number }, limitMs);
    // Where neither is known, flushing has to do.
    await reset(types[0]).catch(() => reset(types[1])).catch(() => {});
    for (const endpoint of [channel.input, channel.output]) await this.usb.clearHalt(endpoint);
    this.#flushed.delete(channel);
  }
}
