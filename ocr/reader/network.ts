/** Runs a model's layers over one line. Each thread has its own instance, with its own buffers. */

import type { Address, Workspace } from "../kernels/workspace.ts";
import { FRAME_STEP, type Frames } from "./frames.ts";
import type { Layer, Model } from "./model.ts";

/** The longest line that fits. */
export const MAX_COLUMNS = 4096;
/** A line's length is a multiple of this, since the kernel computes four frames at a time. */
export const COLUMN_MULTIPLE = 16;
/** Columns of zeros on each side of a line, for the widest kernel to reach into. */
const SIDE_COLUMNS = 8;
/** In natural-log units below the best class: less likely ones are left out. */
const CLASS_REACH = 9;
/** Bytes of scales and biases for each output channel. */
const HEADER_BYTES = 12;

/** Activations, column by column. Where there are several rows, a row of zeros is on either side. */
export interface Tensor {
  /** Of row 0 in column 0. */
  readonly address: Address;
  readonly rows: number;
  readonly rowBytes: number;
  readonly columnBytes: number;
}

interface Step {
  readonly layer: Layer;
  readonly weights: Address;
  readonly input: Tensor;
  readonly output: Tensor;
}

/** The buffers rely on the workspace's memory being untouched, and so zero. */
function allocateTensor(
  workspace: Workspace,
  columns: number,
  rows: number,
  rowBytes: number,
): Tensor {
  const border = rows > 1 ? rowBytes : 0, columnBytes = rows * rowBytes + 2 * border;
  const start = workspace.allocate((columns + 2 * SIDE_COLUMNS) * columnBytes);
  return { address: start + SIDE_COLUMNS * columnBytes + border, rows, rowBytes, columnBytes };
}

export class Network {
  /** Ink, from 0 to 127. */
  readonly input: Tensor;
  /** Input columns to a frame. */
  readonly frameWidth: number;
  /** A column of 16-bit numbers for each frame: the logits of the classes, then the traits. */
  private readonly output: Tensor;
  private readonly ranks: Tensor;
  private readonly penalties: Address;
  private readonly steps: Step[] = [];

  constructor(private readonly workspace: Workspace, private readonly model: Model) {
    let columns = MAX_COLUMNS, weights = model.weights;
    let input = this.input = allocateTensor(workspace, columns, model.rows, 1);
    for (const layer of model.layers) {
      const { channels, kernel, stride, padding } = layer, isLast = layer === model.layers.at(-1);
      const rows = Math.floor((input.rows + 2 * padding[0] - kernel[0]) / stride[0]) + 1;
      columns /= stride[1];
      const output = allocateTensor(workspace, columns, rows, isLast ? 2 * channels : channels);
      this.steps.push({ layer, weights, input, output });
      weights += channels * (HEADER_BYTES + kernel[0] * kernel[1] * input.rowBytes);
      input = output;
    }
    this.output = input;
    this.frameWidth = MAX_COLUMNS / columns;
    this.ranks = allocateTensor(workspace, columns, 1, FRAME_STEP * 4);
    this.penalties = workspace.allocate(input.columnBytes);
    workspace.shorts(this.penalties, input.columnBytes / 2).fill(32767, model.alphabet.length + 1);
  }

  /** Reads the line in the input. The result holds until the next call. */
  read(columns: number): Frames {
    const { output, workspace, model: { logitScale } } = this, count = this.run(columns);
    workspace.kernels.rankClasses(
      output.address,
      output.columnBytes,
      count,
      output.columnBytes / 2,
      this.penalties,
      CLASS_REACH * logitScale,
      logitScale,
      this.ranks.address,
    );
    return this.frames(count);
  }

  /** Reads `count` frames of the line in another network's input, from its frame `first`. */
  readPartOf(other: Network, first: number, count: number): Frames {
    this.copy(other.input, first * this.frameWidth, this.input, 0, count * this.frameWidth);
    return this.read(count * this.frameWidth);
  }

  /** Overwrites `count` frames of the result, from `to`, with another network's, from `from`. */
  adopt(other: Network, from: number, to: number, count: number): void {
    this.copy(other.output, from, this.output, to, count);
    this.copy(other.ranks, from, this.ranks, to, count);
  }

  frames(count: number): Frames {
    return this.workspace.floats(this.ranks.address, count * FRAME_STEP);
  }

  /** Returns a function that gives a trait of a frame. */
  traits(count: number): (frame: number, which: number) => number {
    const { output, model: { alphabet, logitScale } } = this, step = output.columnBytes / 2;
    const values = this.workspace.shorts(output.address, count * step);
    return (frame, which) => values[frame * step + alphabet.length + 1 + which] / logitScale;
  }

  private copy(source: Tensor, from: number, target: Tensor, to: number, columns: number): void {
    const { columnBytes } = source, start = source.address + from * columnBytes;
    new Uint8Array(this.workspace.memory.buffer)
      .copyWithin(target.address + to * columnBytes, start, start + columns * columnBytes);
  }

  /** Returns the number of frames. */
  private run(columns: number): number {
    const { kernels, memory } = this.workspace, bytes = new Uint8Array(memory.buffer);
    for (const { layer, weights, input, output } of this.steps) {
      const { kernel, stride, padding } = layer, { rowBytes, columnBytes } = input;
      // A longer line may have been here before.
      const end = input.address + columns * columnBytes;
      bytes.fill(0, end, end + padding[1] * columnBytes);
      columns /= stride[1];
      for (let row = 0; row < output.rows; row++) {
        kernels.convolve(
          input.address + (row * stride[0] - padding[0]) * rowBytes - padding[1] * columnBytes,
          stride[1] * columnBytes,
          kernel[1],
          layer.dilation * columnBytes,
          kernel[0] * rowBytes,
          weights,
          layer.channels,
          output.address + row * output.rowBytes,
          output.columnBytes,
          columns,
          layer.residual ? input.address + row * rowBytes : 0,
          output === this.output ? 1 : 0,
        );
      }
    }
    return columns;
  }
}
