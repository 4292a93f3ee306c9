/**
 * The child process that holds libsane. Its input is read synchronously, because a driver's request
 * for a password must be answered inside a callback. During a call the input is polled for a cancel.
 */

import { causeOf } from "../../base/errors.ts";
import { Libsane } from "../../ffi/libsane.ts";
import { HostProcess } from "../../ffi/libsane_host.ts";
import { STATUS } from "../../ffi/libsane_types.ts";
import type { Credentials } from "../backend.ts";
import { type FromBridge, HEADER_BYTES, lengthsIn, pack, unpack } from "./messages.ts";
import type { Reply, Request, ToBridge } from "./messages.ts";

const READ_BYTES = 1 << 18;

/** Small reads are gathered for this long, to save round trips. */
const GATHER_MS = 20;

/** A call has one to two of these to end by itself. Drivers take a cancel best between calls. */
const WATCH_MS = 100;

/** How long an orphan may take to stop its scanner. */
const LAST_SECONDS = 10;

const DONE: Reply = { status: STATUS.good };

type Answer = Reply & { readonly payload?: Uint8Array<ArrayBuffer> };

function readInput(count: number): Uint8Array | undefined {
  const bytes = new Uint8Array(count);
  for (let at = 0; at < count;) {
    try {
      const got = Deno.stdin.readSync(bytes.subarray(at));
      if (got === null) return undefined;
      at += got;
    } catch (error) {
      if (!(error instanceof Deno.errors.Interrupted)) throw error;
    }
  }
  return bytes;
}

class Host {
  readonly #process = new HostProcess();
  readonly #buffer = new Uint8Array(READ_BYTES);
  /** Requests that came during a call. */
  readonly #waiting: Request[] = [];
  #isOrphan = false;
  /** Set from `init` to `exit`. */
  #sane?: Libsane;

  async run(): Promise<void> {
    while (true) {
      while (this.#waiting.length === 0) this.#receive();
      const request = this.#waiting.shift()!;
      this.#process.ignoreBrokenPipes();
      const { payload, ...reply } = await this.#watched(this.#answer(request));
      this.#process.ignoreBrokenPipes();
      this.#send(reply, payload);
      // A parent that lives kills us. Leaving first could overtake the last reply.
      if (request.call === "exit" && this.#isOrphan) return;
    }
  }

  /** Reads one message. A request is queued, and credentials are returned. */
  #receive(): Credentials | undefined {
    const header = readInput(HEADER_BYTES), json = header && readInput(lengthsIn(header).json);
    const message = json && unpack<ToBridge>(json);
    if (message && "credentials" in message) return message.credentials;
    if (message) this.#waiting.push(message);
    else {
      this.#isOrphan = true;
      this.#process.dieIn(LAST_SECONDS);
      this.#waiting.push({ call: "cancel" }, { call: "exit" });
    }
  }

  #send(message: FromBridge, payload?: Uint8Array<ArrayBuffer>): void {
    this.#process.write(pack(message, payload?.length));
    if (payload) this.#process.write(payload);
  }

  #challenge(resource: string): Credentials {
    this.#send({ challenge: resource });
    while (!this.#isOrphan) {
      const credentials = this.#receive();
      if (credentials) return credentials;
    }
    return { user: "", password: "" };
  }

  /** Breaks into a call that keeps a cancel waiting. The cancel itself is still served after it. */
  async #watched(call: Promise<Answer>): Promise<Answer> {
    let interruption: Promise<void> | undefined;
    const timer = setInterval(() => {
      if (this.#waiting[0]?.call === "cancel") interruption ??= this.#sane?.cancel();
      if (!this.#isOrphan && this.#process.hasInput()) this.#receive();
    }, WATCH_MS);
    try {
      return await call;
    } finally {
      await interruption;
      clearInterval(timer);
    }
  }

  async #answer(request: Request): Promise<Answer> {
    if (request.call === "init") return await this.#init();
    const sane = this.#sane;
    if (!sane) return DONE;
    switch (request.call) {
      case "devices":
        return await sane.devices();
      case "open":
        return { status: await sane.open(request.name) };
      case "descriptors":
        return await sane.descriptors();
      case "control":
        return await sane.control(request.control);
      case "parameters":
        return await sane.parameters();
      case "start":
        return { status: await sane.start() };
      case "read":
        return await this.#read(sane);
      case "cancel":
        return await sane.cancel().then(() => DONE);
      case "exit":
        this.#sane = undefined;
        return await sane.exit().then(() => DONE);
    }
  }

  async #init(): Promise<Answer> {
    try {
      this.#sane = new Libsane();
    } catch (error) {
      return { ...DONE, unavailable: causeOf(error).replace(/^(Could not open library: )+/, "") };
    }
    return { status: await this.#sane.init((resource) => this.#challenge(resource)) };
  }

  async #read(sane: Libsane): Promise<Answer> {
    const until = performance.now() + GATHER_MS;
    for (let filled = 0;;) {
      const { status, result: count } = await sane.read(this.#buffer.subarray(filled));
      filled += count;
      // Stopping at half full leaves every read room for whole lines.
      if (count === 0 || filled >= READ_BYTES / 2 || performance.now() > until) {
        return { status, payload: this.#buffer.subarray(0, filled) };
      }
    }
  }
}

/** Serves the parent process until it goes away. */
export function hostLibsane(): Promise<void> {
  return new Host().run();
}
