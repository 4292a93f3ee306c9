/** Reads a network's file, whose layout docs/model.md describes. */

import type { Address, Workspace } from "../kernels/workspace.ts";

const MAGIC = "PLNN";
const FORMAT_VERSION = 1;

/** Rows, then columns. */
type Pair = readonly [number, number];

export interface Layer {
  readonly channels: number;
  readonly kernel: Pair;
  readonly stride: Pair;
  readonly padding: Pair;
  /** Along the line. */
  readonly dilation: number;
  readonly residual: boolean;
}

export interface Model {
  /** Class 0 is the CTC blank, so character i has class i + 1. */
  readonly alphabet: string;
  readonly rows: number;
  /** Rows from the baseline to the top of the capitals. */
  readonly textHeight: number;
  readonly baseline: number;
  /** The horizontal scale as a part of the vertical. */
  readonly squeeze: number;
  /** Integer steps of the last layer's output to one unit. */
  readonly logitScale: number;
  readonly layers: readonly Layer[];
  readonly weights: Address;
}

/** All that reading needs. The two networks have one alphabet and one geometry. */
export interface Models {
  readonly scout: Model;
  readonly recogniser: Model;
  /** The file of the language model, whole. */
  readonly language: Address;
}

export function loadModel(workspace: Workspace, file: Uint8Array): Model {
  const header = new DataView(file.buffer, file.byteOffset), decoder = new TextDecoder();
  if (
    decoder.decode(file.subarray(0, 4)) !== MAGIC || header.getUint32(4, true) !== FORMAT_VERSION
  ) {
    throw new Error(`the network is not of format ${FORMAT_VERSION}`);
  }
  const start = 12 + header.getUint32(8, true);
  const description: Omit<Model, "weights"> = JSON.parse(
    decoder.decode(file.subarray(12, start)),
  );
  const weights = workspace.store(file.subarray(start));
  return { ...description, weights };
}
