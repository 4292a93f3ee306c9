/** A table of hashed n-grams with back-off, in the file that docs/model.md describes. */

import type { Address, Workspace } from "../kernels/workspace.ts";

const MAGIC = 0x4d4c4c50;
const FORMAT_VERSION = 1;
const HEADER_BYTES = 20;

/** A text as a list of classes, from its last backwards. */
export interface History {
  readonly class: number;
  readonly before?: History;
}

function mix(hash: number, symbol: number): number {
  return Math.imul(hash ^ hash >>> 15 ^ symbol, 0x9e3779b1) + 1 | 0;
}

export class NGrams {
  /** Where the table ends in the workspace. */
  readonly end: Address;
  /** How many characters the model looks back. */
  private readonly memory: number;
  private readonly slotBits: number;
  private readonly costScale: number;
  private readonly slots: Int32Array;
  private readonly symbols?: Uint8Array;

  /** The file has a symbol for each of `classes`. Without any, a class is its own symbol. */
  constructor(workspace: Workspace, file: Address, classes?: number) {
    const [magic, version, order, slotBits, costScale] = workspace.integers(file, HEADER_BYTES / 4);
    if (magic !== MAGIC || version !== FORMAT_VERSION) {
      throw new Error(`the language model is not of format ${FORMAT_VERSION}`);
    }
    this.memory = order - 1;
    this.slotBits = slotBits;
    this.costScale = costScale;
    this.slots = workspace.integers(file + HEADER_BYTES, 1 << slotBits);
    this.end = file + HEADER_BYTES + this.slots.byteLength;
    if (classes) this.symbols = workspace.bytes(this.end, classes);
  }

  /** The negative log of the chance of class `next` after `history`. */
  cost(history: History, next: number): number {
    const { symbols } = this;
    let gram = mix(0, symbols?.[next] ?? next), context = 0, steps = this.find(gram) & 255 || 255;
    let past: History | undefined = history;
    for (let length = 0; past && length < this.memory; length++, past = past.before) {
      const symbol = symbols?.[past.class] ?? past.class;
      gram = mix(gram, symbol);
      context = mix(context, symbol);
      const entry = this.find(gram);
      steps = entry ? entry & 255 : steps + (this.find(context) >> 8 & 255);
    }
    return steps / this.costScale;
  }

  /** The entry for a hash: a check, a backoff cost and a cost, in 16, 8 and 8 bits; or 0. */
  private find(hash: number): number {
    const { slots } = this, check = Math.imul(hash ^ hash >>> 16, 0x85ebca6b) >>> 16 | 1;
    let slot = hash >>> 32 - this.slotBits;
    while (slots[slot] !== 0 && slots[slot] >>> 16 !== check) slot = slot + 1 & slots.length - 1;
    return slots[slot];
  }
}
