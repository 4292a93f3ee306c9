/** What the process that holds libsane needs from libc to keep its drivers in bounds. */

const LIBC = Deno.build.os === "darwin" ? "libSystem.B.dylib" : "libc.so.6";

const SYMBOLS = {
  dup: { parameters: ["i32"], result: "i32" },
  dup2: { parameters: ["i32", "i32"], result: "i32" },
  write: { parameters: ["i32", "buffer", "usize"], result: "isize" },
  poll: { parameters: ["buffer", "u64", "i32"], result: "i32" },
  signal: { parameters: ["i32", "usize"], result: "usize" },
  alarm: { parameters: ["u32"], result: "u32" },
  getrlimit: { parameters: ["i32", "buffer"], result: "i32" },
  setrlimit: { parameters: ["i32", "buffer"], result: "i32" },
} as const;

const [STDIN, STDOUT, STDERR] = [0, 1, 2];
const [SIGPIPE, SIGALRM] = [13, 14];
const [SIG_DFL, SIG_IGN] = [0n, 1n];
const [POLLIN, POLLOUT] = [1, 4];
const RLIMIT_STACK = 3;

export class HostProcess {
  readonly #libc = Deno.dlopen(LIBC, SYMBOLS).symbols;
  #output = STDOUT;

  /** Keeps standard output for `write`. What drivers print goes to standard error from now on. */
  reserveOutput(): void {
    this.#output = this.#libc.dup(STDOUT);
    this.#libc.dup2(STDERR, STDOUT);
  }

  /** Writes to the original standard output. If nobody reads it any more, the bytes are dropped. */
  write(bytes: Uint8Array<ArrayBuffer>): void {
    for (let rest = bytes; rest.length > 0;) {
      const count = Number(this.#libc.write(this.#output, rest, BigInt(rest.length)));
      if (count >= 0) rest = rest.subarray(count);
      else if (this.#poll(this.#output, POLLOUT, -1) & ~POLLOUT) return;
    }
  }

  /** Whether standard input has bytes, and whether whoever writes there is gone. */
  inputState(): "empty" | "waiting" | "closed" {
    const events = this.#poll(STDIN, POLLIN, 0);
    return events & ~POLLIN ? "closed" : events ? "waiting" : "empty";
  }

  /** Lets the main thread's stack grow to this size, as far as the system allows. */
  allowStack(bytes: number): void {
    const limits = new BigUint64Array(2);
    if (this.#libc.getrlimit(RLIMIT_STACK, limits) !== 0 || limits[0] >= bytes) return;
    limits[0] = limits[1] < bytes ? limits[1] : BigInt(bytes);
    this.#libc.setrlimit(RLIMIT_STACK, limits);
  }

  /** Drivers put SIGPIPE back to fatal after a scan, and then write to pipes that they closed. */
  ignoreBrokenPipes(): void {
    this.#libc.signal(SIGPIPE, SIG_IGN);
  }

  /** Has the kernel end this process, which works even when every thread is stuck. */
  dieIn(seconds: number): void {
    this.#libc.signal(SIGALRM, SIG_DFL);
    this.#libc.alarm(seconds);
  }

  #poll(descriptor: number, events: number, timeoutMs: number): number {
    const entry = Int32Array.of(descriptor, 0), flags = new Int16Array(entry.buffer, 4);
    flags[0] = events;
    return this.#libc.poll(entry, 1n, timeoutMs) > 0 ? flags[1] : 0;
  }
}
