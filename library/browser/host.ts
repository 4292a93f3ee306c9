/** Deno's globals in the package's browser edition. The build points the source here for them. */

import "../polyfills.ts";
import { errors } from "../system_errors.ts";
import { unavailable } from "./unavailable.ts";

export { self } from "./inside_thread.ts";
export { Worker } from "./thread.ts";

export const Deno: object = new Proxy<Record<string | symbol, unknown>>({
  errors,
  build: { os: "browser" },
  env: { get: () => undefined },
  permissions: { querySync: () => ({ state: "denied" }) },
}, { get: (known, name) => known[name] ?? unavailable });

export const navigator = globalThis.navigator;

/** A page that is not isolated lacks the name, but may still make such memory for one thread's use. */
export const SharedArrayBuffer = globalThis.SharedArrayBuffer ??
  new WebAssembly.Memory({ initial: 0, maximum: 0, shared: true }).buffer.constructor;
