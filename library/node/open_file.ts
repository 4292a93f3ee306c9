/** `Deno.FsFile` over a descriptor of Node's. */

import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { UsageError } from "../../base/errors.ts";
import { reworded, rewording } from "./failures.ts";

const LOCK_POLL_MS = 50;

export function infoOf(stats: fs.Stats): Partial<Deno.FileInfo> {
  const { size, mtime, ctime, birthtime, dev, ino, mode, nlink, uid, gid } = stats;
  return {
    ...{ size, mtime, ctime, birthtime, dev, ino, mode, nlink, uid, gid },
    isFile: stats.isFile(),
    isDirectory: stats.isDirectory(),
    isSymlink: stats.isSymbolicLink(),
  };
}

export class FsFile implements Disposable {
  /** Node cannot seek. Null stands for the descriptor's own position, until the first seek. */
  #position: number | null = null;
  #isClosed = false;

  constructor(private readonly descriptor: number) {}

  async read(buffer: Uint8Array): Promise<number | null> {
    const { bytesRead } = await promisify(fs.read)(
      this.descriptor,
      buffer,
      0,
      buffer.length,
      this.#position,
    ).catch((error) => Promise.reject(reworded(error)));
    return this.#advance(bytesRead) || (buffer.length > 0 ? null : 0);
  }

  readSync(buffer: Uint8Array): number | null {
    const read = () => fs.readSync(this.descriptor, buffer, 0, buffer.length, this.#position);
    return this.#advance(rewording(read)) || (buffer.length > 0 ? null : 0);
  }

  writeSync(data: Uint8Array): number {
    const write = () => fs.writeSync(this.descriptor, data, 0, data.length, this.#position);
    return this.#advance(rewording(write));
  }

  seekSync(offset: number, from: "start" | "end"): number {
    return this.#position = offset + (from === "end" ? this.statSync().size! : 0);
  }

  statSync(): Partial<Deno.FileInfo> {
    return infoOf(rewording(() => fs.fstatSync(this.descriptor)));
  }

  syncSync(): void {
    rewording(() => fs.fsyncSync(this.descriptor));
  }

  truncateSync(length = 0): void {
    rewording(() => fs.ftruncateSync(this.descriptor, length));
  }

  /**
   * Node has no flock(2). A lock belongs to the open file and not to a process, so the one that
   * flock(1) takes on our descriptor outlives that program, and keeps the command out as well.
   */
  tryLockSync(exclusive = false): boolean {
    const { status } = spawnSync("flock", [exclusive ? "-x" : "-s", "-n", "3"], {
      stdio: ["ignore", "ignore", "ignore", this.descriptor],
    });
    if (status === 0 || status === 1) return status === 0;
    throw new UsageError("in Node, locking a file needs the program flock, of util-linux");
  }

  async lock(exclusive = false): Promise<void> {
    while (!this.tryLockSync(exclusive)) await sleep(LOCK_POLL_MS);
  }

  close(): void {
    if (!this.#isClosed) fs.closeSync(this.descriptor);
    this.#isClosed = true;
  }

  [Symbol.dispose](): void {
    this.close();
  }

  #advance(count: number): number {
    if (this.#position !== null) this.#position += count;
    return count;
  }
}
