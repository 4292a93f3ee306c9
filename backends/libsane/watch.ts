/**
 * What the thread that calls libsane shares with the one that watches it. While a call is under
 * way the first can do nothing, so the second hears a cancel, and the end of the parent, for it.
 */

/** A call has one to two of these to end by itself. Drivers take a cancel best between calls. */
export const WATCH_MS = 100;

/** How long an orphan may take to stop its scanner. */
export const LAST_SECONDS = 10;

/** The word `CALL` holds the number of the call under way, or one of these. */
const [NO_CALL, INTERRUPTING] = [0, -1];
const CALL = 0, HANDLE = 1;

export class CallWatch {
  readonly #words: BigInt64Array<SharedArrayBuffer>;
  #calls = 0;

  constructor(readonly memory = new SharedArrayBuffer(2 * BigInt64Array.BYTES_PER_ELEMENT)) {
    this.#words = new BigInt64Array(memory);
  }

  /** The number of the call under way, if there is one that may be broken into. */
  get current(): number | undefined {
    const call = Number(Atomics.load(this.#words, CALL));
    return call > NO_CALL ? call : undefined;
  }

  /** Makes a call on the device with this handle. It does not return while that is being cancelled. */
  during<T>(handle: bigint, work: () => T): T {
    Atomics.store(this.#words, HANDLE, handle);
    Atomics.store(this.#words, CALL, BigInt(++this.#calls));
    try {
      return work();
    } finally {
      this.#end();
    }
  }

  /** Keeps the call under way from being broken into while `work` runs. */
  suspended<T>(work: () => T): T {
    if (Atomics.load(this.#words, CALL) === BigInt(NO_CALL)) return work();
    this.#end();
    try {
      return work();
    } finally {
      Atomics.store(this.#words, CALL, BigInt(++this.#calls));
    }
  }

  /** Runs `cancel` if this call is still under way. */
  interrupt(call: number, cancel: (handle: bigint) => void): void {
    if (!this.#swap(call, INTERRUPTING)) return;
    cancel(Atomics.load(this.#words, HANDLE));
    Atomics.store(this.#words, CALL, BigInt(call));
    Atomics.notify(this.#words, CALL);
  }

  #end(): void {
    while (!this.#swap(this.#calls, NO_CALL)) Atomics.wait(this.#words, CALL, BigInt(INTERRUPTING));
  }

  #swap(from: number, to: number): boolean {
    return Atomics.compareExchange(this.#words, CALL, BigInt(from), BigInt(to)) === BigInt(from);
  }
}
