/** Deno's functions for files, as far as platen uses them. */

import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { reworded, rewording } from "./failures.ts";
import { FsFile, infoOf } from "./open_file.ts";

function flagsOf({ read, write, append, create, createNew, truncate }: Deno.OpenOptions): number {
  const { O_RDONLY, O_WRONLY, O_RDWR, O_APPEND, O_CREAT, O_EXCL, O_TRUNC } = fs.constants;
  return (write || append ? read ? O_RDWR : O_WRONLY : O_RDONLY) | (append ? O_APPEND : 0) |
    (create || createNew ? O_CREAT : 0) | (createNew ? O_EXCL : 0) | (truncate ? O_TRUNC : 0);
}

/** `slice` of a Buffer makes no copy, which the source counts on. */
export function plainBytes({ buffer, byteOffset, length }: Uint8Array): Uint8Array {
  return new Uint8Array(buffer, byteOffset, length);
}

function writeFile(
  path: string,
  data: Uint8Array | string,
  { append, createNew, mode }: Deno.WriteFileOptions = {},
): void {
  fs.writeFileSync(path, data, { flag: (append ? "a" : "w") + (createNew ? "x" : ""), mode });
}

/** By the name of the form that gives a promise. */
const CALLS: Readonly<Record<string, (...args: never[]) => unknown>> = {
  open: (path: string, options: Deno.OpenOptions = {}) =>
    new FsFile(fs.openSync(path, flagsOf(options), options.mode)),
  stat: (path: string) => infoOf(fs.statSync(path)),
  lstat: (path: string) => infoOf(fs.lstatSync(path)),
  readFile: (path: string | URL) => plainBytes(fs.readFileSync(path)),
  readTextFile: (path: string) => fs.readFileSync(path, "utf8"),
  writeFile,
  writeTextFile: writeFile,
  readLink: (path: string) => fs.readlinkSync(path),
  realPath: (path: string) => fs.realpathSync.native(path),
  mkdir: (path: string, options?: Deno.MkdirOptions) => void fs.mkdirSync(path, options),
  remove(path: string, { recursive }: Deno.RemoveOptions = {}): void {
    if (!fs.lstatSync(path).isDirectory()) fs.unlinkSync(path);
    else if (recursive) fs.rmSync(path, { recursive });
    else fs.rmdirSync(path);
  },
  rename: fs.renameSync,
  link: fs.linkSync,
  copyFile: fs.copyFileSync,
  chmod: fs.chmodSync,
  chown: fs.chownSync,
  utime: fs.utimesSync,
  makeTempDir: ({ dir = tmpdir(), prefix = "platen-" }: Deno.MakeTempOptions = {}) =>
    fs.mkdtempSync(join(dir, prefix)),
  makeTempFile({ dir = tmpdir(), prefix = "", suffix = "" }: Deno.MakeTempOptions = {}): string {
    const path = join(dir, prefix + crypto.randomUUID() + suffix);
    writeFile(path, "", { createNew: true, mode: 0o600 });
    return path;
  },
};

function readDirSync(path: string): Deno.DirEntry[] {
  return rewording(() => fs.readdirSync(path, { withFileTypes: true })).map((entry) => ({
    name: entry.name,
    isFile: entry.isFile(),
    isDirectory: entry.isDirectory(),
    isSymlink: entry.isSymbolicLink(),
  }));
}

export const FILE_FUNCTIONS: object = {
  ...Object.fromEntries(
    Object.entries(CALLS).flatMap(([name, call]) => {
      const now = (...args: never[]): unknown => rewording(() => call(...args));
      return [[`${name}Sync`, now], [name, (...args: never[]) => Promise.try(now, ...args)]];
    }),
  ),
  // The one call that may take long, and so must not hold up the caller.
  readFile: (path: string) =>
    fs.promises.readFile(path).then(plainBytes, (error) => Promise.reject(reworded(error))),
  readDirSync,
  async *readDir(path: string): AsyncGenerator<Deno.DirEntry> {
    yield* readDirSync(path);
  },
  FsFile,
  SeekMode: { Start: "start", End: "end" },
  stdin: new FsFile(0),
  stdout: new FsFile(1),
  stderr: new FsFile(2),
};
