/**
 * The child process that holds libsane. As in a C front end, the main thread makes every call:
 * drivers keep state in their thread, and put buffers on its stack that no other thread has room for.
 */

import { causeOf } from "../../base/errors.ts";
import { Libsane } from "../../ffi/libsane.ts";
import { HostProcess } from "../../ffi/libsane_host.ts";
import { STATUS } from "../../ffi/libsane_types.ts";
import type { Credentials } from "../backend.ts";
import { type FromBridge, HEADER_BYTES, lengthsIn, pack, unpack } from "./messages.ts";
import type { Reply, Request, ToBridge } from "./messages.ts";
import { CallWatch, LAST_SECONDS } from "./watch.ts";

const READ_BYTES = 1 << 18;

/** Small reads are gathered for this long, to save round trips. */
const GATHER_MS = 20;

/** Eight times the usual. It is only address space until a driver uses it. */
const STACK_BYTES = 64 << 20;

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
  readonly #watch: CallWatch;
  readonly #buffer = new Uint8Array(READ_BYTES);
  /** Requests that came while a password was awaited. */
  readonly #waiting: Request[] = [];
  #isOrphan = false;
  /** Set from `init` to `exit`. */
  #sane?: Libsane;

  constructor(watch: CallWatch) {
    this.#watch = watch;
    this.#process.reserveOutput();
    this.#process.allowStack(STACK_BYTES);
  }

  run(): void {
    while (true) {
      while (this.#waiting.length === 0) this.#receive();
      const request = this.#waiting.shift()!;
      this.#process.ignoreBrokenPipes();
      const { payload, ...reply } = this.#watched(request);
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

  /** A call that keeps a cancel waiting is broken into. The cancel itself is still served after it. */
  #watched(request: Request): Answer {
    const handle = this.#sane?.handle, answer = () => this.#answer(request);
    const isLast = request.call === "cancel" || request.call === "exit";
    return handle === undefined || isLast ? answer() : this.#watch.during(handle, answer);
  }

  #answer(request: Request): Answer {
    if (request.call === "init") return this.#init();
    const sane = this.#sane;
    if (!sane) return DONE;
    switch (request.call) {
      case "devices":
        return sane.devices();
      case "open":
        return { status: sane.open(request.name) };
      case "descriptors":
        return sane.descriptors();
      case "control":
        return sane.control(request.control);
      case "parameters":
        return sane.parameters();
      case "start":
        return { status: sane.start() };
      case "read":
        return this.#read(sane);
      case "cancel":
        sane.cancel();
        return DONE;
      case "exit":
        this.#sane = undefined;
        sane.exit();
        return DONE;
    }
  }

  #init(): Answer {
    try {
      this.#sane = new Libsane();
    } catch (error) {
      return { ...DONE, unavailable: causeOf(error).replace(/^(Could not open library: )+/, "") };
    }
    return {
      status: this.#sane.init((resource) => this.#watch.suspended(() => this.#challenge(resource))),
    };
  }

  #read(sane: Libsane): Answer {
    const until = performance.now() + GATHER_MS;
    for (let filled = 0;;) {
      const { status, result: count } = sane.read(this.#buffer.subarray(filled));
      filled += count;
      // Stopping at half full leaves every read room for whole lines.
      if (count === 0 || filled >= READ_BYTES / 2 || performance.now() > until) {
        return { status, payload: this.#buffer.subarray(0, filled) };
      }
    }
  }
}

/** Serves the parent process until it goes away. */
export function hostLibsane(): void {
  const watch = new CallWatch();
  const watcher = new Worker(new URL("./watch_worker.ts", import.meta.url), { type: "module" });
  watcher.postMessage(watch.memory);
  try {
    new Host(watch).run();
  } finally {
    watcher.terminate();
  }
}
