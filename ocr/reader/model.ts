/** Reads a network's file, whose layout docs/model.md describes. */

import { type EmbeddedFile, readPart } from "../../base/embedded_file.ts";
import type { Address } from "../kernels/workspace.ts";

const MAGIC = "PLNN";
const FORMAT_VERSION = 2;
const HEADER_BYTES = 12;

/** The class of a character that takes a closer look: by the recogniser, or in the table. */
export const STAND_IN = "\ufffc";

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

/** Where a line lies in the image that a network sees. */
export interface Geometry {
  readonly rows: number;
  /** Rows from the baseline to the top of the capitals. */
  readonly textHeight: number;
  readonly baseline: number;
  /** The horizontal scale as a part of the vertical. */
  readonly squeeze: number;
}

export interface Description extends Geometry {
  /** Class 0 is the CTC blank, so the name at i is that of class i + 1. */
  readonly classes: readonly string[];
  /** The characters that share the class STAND_IN, and that a second head tells apart. */
  readonly table: string;
  /** Integer steps of the last layer's output to one unit. */
  readonly logitScale: number;
  readonly layers: readonly Layer[];
}

export interface Model extends Description {
  readonly weights: Address;
  /** The file of the language model that goes with it, if there is one. */
  readonly language?: Address;
}

/** The description at the head of a file, and where the weights that follow it start. */
export function parseModel(file: EmbeddedFile): [Description, number] {
  const head = readPart(file, 0, new Uint8Array(HEADER_BYTES));
  const header = new DataView(head.buffer), decoder = new TextDecoder();
  if (
    decoder.decode(head.subarray(0, 4)) !== MAGIC || header.getUint32(4, true) !== FORMAT_VERSION
  ) {
    throw new Error(`the network is not of format ${FORMAT_VERSION}`);
  }
  const json = readPart(file, HEADER_BYTES, new Uint8Array(header.getUint32(8, true)));
  return [JSON.parse(decoder.decode(json)), HEADER_BYTES + json.length];
}
