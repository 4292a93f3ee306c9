/** Holds a frame until its page can be put together: in memory if small, otherwise on disk. */

import { causeOf, OutputError } from "../base/errors.ts";

const MEMORY_LIMIT = 16 << 20;

/** Append everything, then take it back in order. */
export class Spool {
  #memory = new Uint8Array(0);
  #file?: Deno.FsFile;
  #path?: string;
  #taken = 0;
  length = 0;

  constructor(private readonly memoryLimit = MEMORY_LIMIT) {}

  append(bytes: Uint8Array): void {
    const end = this.length + bytes.length;
    if (end > this.memoryLimit) this.#appendToFile(bytes);
    else {
      // Pages of memory that are never touched cost nothing.
      if (this.#memory.length === 0) this.#memory = new Uint8Array(this.memoryLimit);
      this.#memory.set(bytes, this.length);
    }
    this.length = end;
  }

  /** Fills the buffer with the next bytes, which must exist. */
  take(buffer: Uint8Array): void {
    if (this.#file) {
      this.#file.seekSync(this.#taken, Deno.SeekMode.Start);
      for (let at = 0; at < buffer.length;) {
        const count = this.#file.readSync(buffer.subarray(at));
        if (count === null) throw new RangeError("more taken than was spooled");
        at += count;
      }
    } else buffer.set(this.#memory.subarray(this.#taken, this.#taken + buffer.length));
    this.#taken += buffer.length;
  }

  close(): void {
    this.#file?.close();
    if (this.#path) Deno.removeSync(this.#path);
    this.#file = this.#path = undefined;
  }

  #appendToFile(bytes: Uint8Array): void {
    try {
      if (!this.#file) {
        const path = Deno.makeTempFileSync({ prefix: "platen-" });
        this.#file = Deno.openSync(path, { read: true, write: true });
        // Without a name, the file cannot outlive a killed process. Windows does not allow that.
        if (Deno.build.os === "windows") this.#path = path;
        else Deno.removeSync(path);
        this.#appendToFile(this.#memory.subarray(0, this.length));
        this.#memory = new Uint8Array(0);
      }
      for (let at = 0; at < bytes.length;) at += this.#file.writeSync(bytes.subarray(at));
    } catch (error) {
      if (error instanceof OutputError) throw error;
      throw new OutputError(`cannot hold the page in TMPDIR: ${causeOf(error)}`, { cause: error });
    }
  }
}
