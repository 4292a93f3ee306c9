/** The compiled kernels, and the memory that they and all threads work in. */

import { InputError } from "../../base/errors.ts";
import type { Address, Kernels } from "./kernels.ts";

export type { Address, Kernels };

const PAGE_BYTES = 65536;
/** Addresses are signed 32-bit numbers. */
const MAX_PAGES = 32768;
/** Growing is a system call, and tells every thread. */
const GROWTH_PAGES = 128;
/** Kernels read and write whole vectors, and so a little past the ends of their data. */
const SLACK = 64;

export function createMemory(): WebAssembly.Memory {
  return new WebAssembly.Memory({ initial: 1, maximum: MAX_PAGES, shared: true });
}

/** Allocates like a stack. Memory that is reserved but never touched costs nothing. */
export class Workspace {
  readonly kernels: Kernels;

  /** `top` is the first free address. Setting it back frees all that was allocated since. */
  constructor(
    readonly module: WebAssembly.Module,
    readonly memory: WebAssembly.Memory,
    public top: Address = SLACK,
  ) {
    const { exports } = new WebAssembly.Instance(module, { env: { memory } });
    this.kernels = exports as unknown as Kernels;
  }

  /** The bytes hold whatever was there before. */
  allocate(bytes: number): Address {
    const address = this.top, top = address + Math.ceil(bytes / SLACK + 1) * SLACK;
    const pages = Math.ceil(top / PAGE_BYTES / GROWTH_PAGES) * GROWTH_PAGES;
    const present = this.memory.buffer.byteLength / PAGE_BYTES;
    if (pages > MAX_PAGES) throw new InputError("reading it would take over 2 GiB of memory");
    if (pages > present) this.memory.grow(pages - present);
    this.top = top;
    return address;
  }

  /** Allocates a copy of `data`. */
  store(data: Uint8Array): Address {
    const address = this.allocate(data.length);
    this.bytes(address, data.length).set(data);
    return address;
  }

  bytes(address: Address, length: number): Uint8Array {
    return new Uint8Array(this.memory.buffer, address, length);
  }

  shorts(address: Address, length: number): Int16Array {
    return new Int16Array(this.memory.buffer, address, length);
  }

  integers(address: Address, length: number): Int32Array {
    return new Int32Array(this.memory.buffer, address, length);
  }

  floats(address: Address, length: number): Float32Array {
    return new Float32Array(this.memory.buffer, address, length);
  }

  doubles(address: Address, length: number): Float64Array {
    return new Float64Array(this.memory.buffer, address, length);
  }
}
