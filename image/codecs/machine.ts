/** A decoder's WebAssembly module, with the memory that it works in. */

import { BadImage } from "./codec.ts";

export type Address = number;

const PAGE = 1 << 16;
/** Kernels may read and write this far past the end of what was allocated. */
const SLACK = 64;

export class Machine<Kernels> {
  readonly kernels: Kernels;
  readonly #memory: WebAssembly.Memory;
  readonly #base: Address;
  #top: Address;
  /** Memory from here on has never been handed out, and is still zero. */
  #untouched: Address;
  #bytes: Uint8Array;

  constructor(module: WebAssembly.Module) {
    const { exports } = new WebAssembly.Instance(module);
    this.kernels = exports as Kernels;
    this.#memory = exports.memory as WebAssembly.Memory;
    this.#bytes = new Uint8Array(this.#memory.buffer);
    this.#base = this.#top = this.#untouched = this.#bytes.length + SLACK;
  }

  /** Frees all that was allocated. */
  reset(): this {
    this.#top = this.#base;
    return this;
  }

  /** Zeroed, aligned memory. Views from before the call are no longer valid. */
  allocate(length: number): Address {
    const address = this.#top, end = address + Math.ceil(length / 16) * 16 + SLACK;
    if (end > this.#bytes.length) {
      try {
        this.#memory.grow(Math.ceil((end - this.#bytes.length) / PAGE));
      } catch (cause) {
        throw new BadImage("there is not enough memory for the image", { cause });
      }
      this.#bytes = new Uint8Array(this.#memory.buffer);
    }
    this.#bytes.fill(0, address, Math.min(end, this.#untouched));
    this.#untouched = Math.max(this.#untouched, this.#top = end);
    return address;
  }

  /** Allocates a copy of the parts, one after the other, followed by `padding` zeros. */
  copyIn(parts: readonly Uint8Array[], padding = 0): Address {
    const address = this.allocate(parts.reduce((sum, { length }) => sum + length, padding));
    let at = address;
    for (const part of parts) this.#bytes.set(part, (at += part.length) - part.length);
    return address;
  }

  bytes(address: Address, length: number): Uint8Array {
    return this.#bytes.subarray(address, address + length);
  }

  u16s(address: Address, count: number): Uint16Array {
    return new Uint16Array(this.#bytes.buffer, address, count);
  }
}

/**
 * Returns a function that gives an empty machine, for use until the next call or `await`. The
 * strips of a TIFF thus share one instance, while a server does not keep a large image's memory.
 */
export function machineSource<Kernels>(
  binary: Uint8Array,
  prepare?: (machine: Machine<Kernels>) => void,
): () => Machine<Kernels> {
  let module: WebAssembly.Module | undefined, last: WeakRef<Machine<Kernels>> | undefined;
  return () => {
    let machine = last?.deref();
    if (!machine) {
      machine = new Machine<Kernels>(module ??= new WebAssembly.Module(binary as BufferSource));
      prepare?.(machine);
      last = new WeakRef(machine);
    }
    return machine.reset();
  };
}
