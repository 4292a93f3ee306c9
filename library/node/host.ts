/**
 * Deno's globals, made of Node's modules. In the package's Node edition, the build points the source
 * here for these names; no global is set. Where Deno runs that edition, its own are used.
 */

import "../polyfills.ts";
import os from "node:os";
import process from "node:process";
import { parentPort, type Transferable, Worker as NodeWorker } from "node:worker_threads";
import { errors } from "../system_errors.ts";
import { Command } from "./command.ts";
import { needsFfi } from "./failures.ts";
import { FILE_FUNCTIONS } from "./files.ts";
import { connect } from "./sockets.ts";

class WebWorker {
  onmessage?: (event: { data: unknown }) => void;
  onerror?: (event: { message: string; preventDefault(): void }) => void;
  readonly #thread: NodeWorker;

  constructor(script: URL) {
    // The caller's flags, such as --input-type and --import, are not meant for our scripts.
    this.#thread = new NodeWorker(script, { execArgv: [] })
      .on("message", (data) => this.onmessage?.({ data }))
      .on("error", ({ message }) => this.onerror?.({ message, preventDefault() {} }));
  }

  postMessage(message: unknown, transfer?: readonly Transferable[]): void {
    this.#thread.postMessage(message, transfer);
  }

  terminate(): void {
    this.#thread.terminate();
  }
}

const STAND_IN = {
  ...FILE_FUNCTIONS,
  Command,
  connect,
  errors,
  dlopen: needsFfi,
  build: {
    os: process.platform === "win32" ? "windows" : process.platform,
    arch: process.arch === "x64" ? "x86_64" : "aarch64",
  },
  pid: process.pid,
  cwd: () => process.cwd(),
  uid: () => process.getuid?.() ?? null,
  hostname: os.hostname,
  kill: (pid: number, signal?: string) => void process.kill(pid, signal),
  env: { get: (name: string) => process.env[name], toObject: () => ({ ...process.env }) },
  permissions: { querySync: () => ({ state: "denied" }) },
  networkInterfaces: () =>
    Object.entries(os.networkInterfaces())
      .flatMap(([name, addresses = []]) => addresses.map((address) => ({ name, ...address }))),
};

const isDeno = "deno" in process.versions;

export const Deno: object = isDeno ? globalThis.Deno : STAND_IN;
export const Worker: object = isDeno ? globalThis.Worker : WebWorker;
export const self: object | null = isDeno ? globalThis : parentPort;
export const navigator = { hardwareConcurrency: os.availableParallelism() };
export const SharedArrayBuffer = globalThis.SharedArrayBuffer;
