/** Reading inputs and writing results. Uses no node:* module, as those slow the start. */

import { causeOf, InputError, OutputError, PlatenError } from "./errors.ts";
import { BAD_NAME, folderOf, followLinks, hasBadName, isDescriptor } from "./paths.ts";
import { openTemporary } from "./temporary.ts";

/** The largest input that is read into memory, unless the caller sets another limit. */
export const MAX_INPUT_BYTES = 2 ** 30;

const FIRST_READ_BYTES = 1 << 16;

/** The reader of a pipe has had enough. No message is due; the status is that of SIGPIPE. */
export class ClosedPipeError extends PlatenError {
  constructor(name: string, options?: ErrorOptions) {
    super(`${name}: Broken pipe`, 141, options);
  }
}

/** What messages call an input. */
export function inputName(path: string): string {
  return path === "-" ? "standard input" : path;
}

async function readToEnd(
  source: Pick<Deno.FsFile, "read">,
  expectedBytes: number,
  maxBytes: number,
): Promise<Uint8Array<ArrayBuffer>> {
  const tooLarge = () => new RangeError(`larger than the limit of ${maxBytes} bytes`);
  if (expectedBytes > maxBytes) throw tooLarge();
  // The spare byte lets the end be seen without growing.
  let buffer = new Uint8Array((expectedBytes || FIRST_READ_BYTES) + 1);
  for (let length = 0;;) {
    const count = await source.read(buffer.subarray(length));
    if (count === null) return buffer.subarray(0, length);
    length += count;
    if (length > maxBytes) throw tooLarge();
    if (length === buffer.length) {
      buffer = new Uint8Array(
        buffer.buffer.transferToFixedLength(Math.min(2 * length, maxBytes + 1)),
      );
    }
  }
}

/** The whole of a file, or of standard input for "-". Fails with an `InputError`. */
export async function readInput(
  path: string,
  { maxBytes = MAX_INPUT_BYTES }: { readonly maxBytes?: number } = {},
): Promise<Uint8Array<ArrayBuffer>> {
  try {
    if (path === "-") return await readToEnd(Deno.stdin, 0, maxBytes);
    using file = await Deno.open(path);
    return await readToEnd(file, file.statSync().size, maxBytes);
  } catch (error) {
    const cause = hasBadName(path) ? BAD_NAME : causeOf(error);
    throw new InputError(`${inputName(path)}: ${cause}`, { cause: error });
  }
}

function writing<T>(name: string, action: () => T): T {
  try {
    return action();
  } catch (cause) {
    if (cause instanceof Deno.errors.BrokenPipe) throw new ClosedPipeError(name, { cause });
    throw new OutputError(`${name}: ${causeOf(cause)}`, { cause });
  }
}

function writeAll(sink: Pick<Deno.FsFile, "writeSync">, data: Uint8Array | string): void {
  const bytes = typeof data === "string" ? new TextEncoder().encode(data) : data;
  for (let at = 0; at < bytes.length;) {
    try {
      at += sink.writeSync(bytes.subarray(at));
    } catch (error) {
      // A parent process may hand down a pipe that does not block.
      if (!(error instanceof Deno.errors.WouldBlock)) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

/** Writes all of the data. Fails with an `OutputError` or a `ClosedPipeError`. */
export function writeStdout(data: Uint8Array | string): void {
  writing("standard output", () => writeAll(Deno.stdout, data));
}

export interface OutputOptions {
  /** Have the data on the disk before it takes the name, so that it outlasts a power cut. */
  readonly sync?: boolean;
}

/**
 * A file that appears whole or not at all: it has a temporary name beside its target until
 * `commit()`, and with `using` is discarded otherwise. Links are followed, and a replaced file's
 * mode is kept. Standard output ("-"), devices and FIFOs are written directly.
 */
export class OutputFile implements Disposable {
  private readonly name: string;
  private readonly sync: boolean;
  private handle?: Deno.FsFile | typeof Deno.stdout;
  private pending?: { readonly temporary: string; readonly target: string; readonly mode?: number };

  constructor(path: string, { sync = false }: OutputOptions = {}) {
    this.name = path === "-" ? "standard output" : path;
    this.sync = sync;
    this.handle = path === "-" ? Deno.stdout : writing(path, () => this.open(path));
  }

  private open(path: string): Deno.FsFile | typeof Deno.stdout {
    const { target, existing } = followLinks(path);
    if (target === "/dev/stdout") return Deno.stdout;
    if (existing && (!existing.isFile || isDescriptor(target))) {
      return Deno.openSync(target, { write: true, append: existing.isFile });
    }
    const mode = existing?.mode ? existing.mode & 0o777 : undefined;
    const { path: temporary, file } = openTemporary(folderOf(target), mode);
    this.pending = { temporary, target, mode };
    return file;
  }

  write(data: Uint8Array | string): void {
    const { handle } = this;
    if (!handle) throw new Error(`${this.name} is closed`);
    writing(this.name, () => writeAll(handle, data));
  }

  /** Gives the file its name. */
  commit(): void {
    const { handle, pending } = this;
    if (!handle) throw new Error(`${this.name} is closed`);
    if (!pending) return this.close();
    writing(this.name, () => {
      if (this.sync && handle instanceof Deno.FsFile) handle.syncSync();
      // Elsewhere it stays open, and so locked, until it has its name.
      if (Deno.build.os === "windows") this.close();
      const { temporary, target, mode } = pending;
      // The umask may have taken bits away.
      if (mode !== undefined && (Deno.statSync(temporary).mode ?? 0) % 0o1000 !== mode) {
        Deno.chmodSync(temporary, mode);
      }
      Deno.renameSync(temporary, target);
      this.pending = undefined;
      this.close();
      if (this.sync && Deno.build.os !== "windows") {
        using folder = Deno.openSync(folderOf(target) || ".");
        folder.syncSync();
      }
    });
  }

  /** Leaves the target as it was. Does nothing after `commit()`. */
  discard(): void {
    this.close();
    try {
      if (this.pending) Deno.removeSync(this.pending.temporary);
    } catch {
      // The failure that led here is the one to report.
    }
    this.pending = undefined;
  }

  [Symbol.dispose](): void {
    this.discard();
  }

  private close(): void {
    if (this.handle !== Deno.stdout) this.handle?.close();
    this.handle = undefined;
  }
}

/** Writes a whole `OutputFile`. */
export function writeOutput(
  path: string,
  data: Uint8Array | string,
  options?: OutputOptions,
): void {
  using file = new OutputFile(path, options);
  file.write(data);
  file.commit();
}
