/**
 * Runs a model's layers over one line. Each thread has its own instances, with their own buffers,
 * and one instance serves every model whose hidden layers have its shape.
 */

import type { Address, Workspace } from "../kernels/workspace.ts";
import { FRAME_STEP, type Frames } from "./frames.ts";
import type { Layer, Model } from "./model.ts";

/** The longest line that fits. */
export const MAX_COLUMNS = 4096;
/** The kernel computes this many frames at a time. */
export const FRAME_MULTIPLE = 4;
/** Input columns to a frame. */
export const FRAME_WIDTH = 4;
/** A line's length is a multiple of this. */
export const COLUMN_MULTIPLE = FRAME_MULTIPLE * FRAME_WIDTH;
/** In natural-log units below the best class: less likely ones are left out. */
export const CLASS_REACH = 9;

/** What a network says of each frame before its classes, as training/common.py defines it. */
export const SCALE = 0, LIFT = 1, BOLD = 2, ITALIC = 3, STRUCK = 4, LEGIBLE = 5;
const TRAIT_OUTPUTS = 8, TRAIT_BYTES = 2 * TRAIT_OUTPUTS;

/** Columns of zeros on each side of a line, for the widest kernel to reach into. */
const SIDE_COLUMNS = 8;
/** Bytes of scales and biases for each output channel. */
export const CHANNEL_HEADER_BYTES = 12;

/** Activations, column by column. Where there are several rows, a row of zeros is on either side. */
export interface Tensor {
  /** Of row 0 in column 0. */
  readonly address: Address;
  readonly rows: number;
  readonly rowBytes: number;
  readonly columnBytes: number;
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

/** Of the frames in which a network sees characters. */
export interface Verdicts {
  /** The least legibility of a character, and the mean. */
  readonly least: number;
  readonly mean: number;
  /** The mean chance of the likeliest rival to a character. */
  readonly doubt: number;
}

/** A layer, as the kernel takes it. */
interface Step {
  readonly input: Tensor;
  readonly output: Tensor;
  /** Of the first row's first tap, which lies in the padding. */
  readonly corner: Address;
  readonly rowStep: number;
  readonly stride: number;
  readonly paddingBytes: number;
  readonly taps: number;
  readonly tapStep: number;
  readonly tapBytes: number;
  readonly channels: number;
  readonly residual: boolean;
  readonly weights: Address;
  readonly endOfWeights: Address;
}

function stepOf(layer: Layer, input: Tensor, output: Tensor, weights: Address): Step {
  const { kernel, stride, padding, channels, residual } = layer, { rowBytes, columnBytes } = input;
  const tapStep = layer.dilation * columnBytes, tapBytes = kernel[0] * rowBytes;
  const paddingBytes = padding[1] * columnBytes;
  // Taps that follow each other in memory are one.
  const joined = tapStep === tapBytes ? kernel[1] : 1;
  return {
    input,
    output,
    corner: input.address - padding[0] * rowBytes - paddingBytes,
    rowStep: stride[0] * rowBytes,
    stride: stride[1],
    paddingBytes,
    taps: kernel[1] / joined,
    tapStep,
    tapBytes: tapBytes * joined,
    channels,
    residual,
    weights,
    endOfWeights: weights + channels * (CHANNEL_HEADER_BYTES + kernel[1] * tapBytes),
  };
}

export class Network {
  /** The input, then each layer's output. The last has 16-bit numbers: traits, then logits. */
  private readonly tensors: Tensor[];
  private readonly ranks: Tensor;
  /** Where kernels leave what they find in the frames. */
  private readonly findings: Address;
  /** By the address of a model's weights. */
  private readonly plans = new Map<Address, readonly Step[]>();

  /** No model that it runs may have more outputs than `widest`. `input` is shared if given. */
  constructor(private readonly workspace: Workspace, widest: Model, input?: Tensor) {
    let columns = MAX_COLUMNS, { rows } = widest;
    this.tensors = [input ?? allocateTensor(workspace, columns, rows, 1)];
    for (const layer of widest.layers) {
      const { channels, kernel, stride, padding } = layer, isLast = layer === widest.layers.at(-1);
      rows = Math.floor((rows + 2 * padding[0] - kernel[0]) / stride[0]) + 1;
      columns /= stride[1];
      this.tensors.push(allocateTensor(workspace, columns, rows, isLast ? 2 * channels : channels));
    }
    this.ranks = allocateTensor(workspace, columns, 1, FRAME_STEP * 4);
    this.findings = workspace.allocate(columns * 8);
  }

  /** Ink, from 0 to 127. */
  get input(): Tensor {
    return this.tensors[0];
  }

  /** What the last hidden layer makes of each frame. */
  get features(): Tensor {
    return this.tensors[this.tensors.length - 2];
  }

  private get output(): Tensor {
    return this.tensors[this.tensors.length - 1];
  }

  /** Reads the line in the input. The result holds until the next call. */
  read(model: Model, columns: number): Frames {
    const { output } = this, { logitScale, classes } = model, count = this.run(model, columns);
    this.workspace.kernels.rankClasses(
      output.address + TRAIT_BYTES,
      output.columnBytes,
      count,
      classes.length + 1,
      CLASS_REACH * logitScale,
      logitScale,
      this.ranks.address,
    );
    return this.frames(count);
  }

  /** Reads `count` frames of the line in another network's input, from its frame `first`. */
  readPartOf(model: Model, other: Network, first: number, count: number): Frames {
    const { columnBytes } = this.input,
      start = other.input.address + first * FRAME_WIDTH * columnBytes;
    this.memory().copyWithin(this.input.address, start, start + count * FRAME_WIDTH * columnBytes);
    return this.read(model, count * FRAME_WIDTH);
  }

  /** Overwrites `count` frames of the result, from `to`, with another network's, from `from`. */
  adopt(other: Network, from: number, to: number, count: number): void {
    const memory = this.memory(), { output, ranks } = this;
    for (let i = 0; i < count; i++) {
      const traits = other.output.address + (from + i) * other.output.columnBytes;
      memory.copyWithin(
        output.address + (to + i) * output.columnBytes,
        traits,
        traits + TRAIT_BYTES,
      );
    }
    const start = other.ranks.address + from * ranks.columnBytes;
    memory.copyWithin(
      ranks.address + to * ranks.columnBytes,
      start,
      start + count * ranks.columnBytes,
    );
  }

  frames(count: number): Frames {
    return this.workspace.floats(this.ranks.address, count * FRAME_STEP);
  }

  /** Returns a function that gives a trait of a frame. */
  traits({ logitScale }: Model, count: number): (frame: number, which: number) => number {
    const step = this.output.columnBytes / 2;
    const values = this.workspace.shorts(this.output.address, count * step);
    return (frame, which) => values[frame * step + which] / logitScale;
  }

  verdicts({ logitScale }: Model, count: number): Verdicts {
    const { workspace, findings, output: { address, columnBytes } } = this;
    workspace.kernels
      .judgeFrames(
        this.ranks.address,
        count,
        address + 2 * LEGIBLE,
        columnBytes,
        logitScale,
        findings,
      );
    const found = workspace.floats(findings, 3);
    return { least: found[0], mean: found[1], doubt: found[2] };
  }

  /** Whether a runner-up of at least `minDoubt` in this frame could change the text. */
  isDoubtful(count: number, frame: number, minDoubt: number): boolean {
    return this.workspace.kernels.isDoubtful(this.ranks.address, count, frame, minDoubt) === 1;
  }

  /** For each word that is worth a second opinion, the frames of the spaces before and after it. */
  doubtfulWords({ classes }: Model, count: number, minDoubt: number): Int32Array {
    const { workspace, ranks, findings } = this, standIn = classes.length;
    const found = workspace.kernels.findDoubtfulWords(
      ranks.address,
      count,
      standIn,
      minDoubt,
      findings,
    );
    return workspace.integers(findings, 2 * found);
  }

  /** Where the weights of a model's layers end, and those of its table begin. */
  endOfLayers(model: Model): Address {
    return this.planFor(model).at(-1)!.endOfWeights;
  }

  private planFor({ layers, weights }: Model): readonly Step[] {
    let plan = this.plans.get(weights);
    if (plan) return plan;
    let next = weights;
    plan = layers.map((layer, index) => {
      const [input, output] = this.tensors.slice(index), step = stepOf(layer, input, output, next);
      next = step.endOfWeights;
      return step;
    });
    this.plans.set(weights, plan);
    return plan;
  }

  private memory(): Uint8Array {
    return new Uint8Array(this.workspace.memory.buffer);
  }

  /** Returns the number of frames. */
  private run(model: Model, columns: number): number {
    const { kernels } = this.workspace, memory = this.memory(), plan = this.planFor(model);
    for (let index = 0; index < plan.length; index++) {
      const step = plan[index], { input, output } = step;
      // A longer line may have been here before.
      const end = input.address + columns * input.columnBytes;
      memory.fill(0, end, end + step.paddingBytes);
      columns /= step.stride;
      for (let row = 0; row < output.rows; row++) {
        kernels.convolve(
          step.corner + row * step.rowStep,
          step.stride * input.columnBytes,
          step.taps,
          step.tapStep,
          step.tapBytes,
          step.weights,
          step.channels,
          output.address + row * output.rowBytes,
          output.columnBytes,
          columns,
          step.residual ? input.address + row * input.rowBytes : 0,
          index === plan.length - 1 ? 1 : 0,
        );
      }
    }
    return columns;
  }
}
