/** The n-grams of kernels/assembly/_ngrams.ts, for a search that runs in JavaScript. */

import type { Address, Workspace } from "../kernels/workspace.ts";

const MAGIC = 0x4d4c4c50;
const FORMAT_VERSION = 1;
const HEADER_BYTES = 20;
/** No model looks further back. */
const MAX_HISTORY = 5;

/** A text as a list of symbols, from its last backwards. */
export interface History {
  readonly symbol: number;
  readonly before?: History;
}

/** Fails unless the file is of our format. Returns where its table ends. */
export function checkNGrams(workspace: Workspace, file: Address): Address {
  const [magic, version, , slotBits] = workspace.integers(file, HEADER_BYTES / 4);
  if (magic !== MAGIC || version !== FORMAT_VERSION) {
    throw new Error(`the language model is not of format ${FORMAT_VERSION}`);
  }
  return file + HEADER_BYTES + (4 << slotBits);
}

export class NGrams {
  /** A list of pairs: the address of the pair before, and a symbol. */
  private readonly list: Int32Array;

  constructor(readonly workspace: Workspace) {
    this.list = workspace.integers(workspace.allocate(MAX_HISTORY * 8), MAX_HISTORY * 2);
  }

  /** The negative log of the chance of the symbol `next` after `history`. */
  cost(file: Address, history: History, next: number): number {
    const { list } = this;
    let at = 0;
    for (let past: History | undefined = history; past && at < list.length; past = past.before) {
      list[at++] = list.byteOffset + (at + 1) * 4;
      list[at++] = past.symbol;
    }
    list[at - 2] = 0;
    return this.workspace.kernels.gramCost(file, list.byteOffset, next);
  }
}
