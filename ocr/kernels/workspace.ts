/** The compiled kernels, and the memory that they and all threads work in. */

import { InputError } from "../../base/errors.ts";

/** A position in the workspace's memory. */
export type Address = number;

/** The functions of assembly/, where each parameter is described. */
export interface Kernels {
  expandBits(from: Address, to: Address, width: number): void;
  mixChannels(
    from: Address,
    to: Address,
    width: number,
    channels: number,
    ground: number,
    red: number,
    green: number,
    blue: number,
  ): void;
  findHueEdges(
    from: Address,
    width: number,
    channels: number,
    span: number,
    minStep: number,
    ratio: number,
    to: Address,
  ): number;
  warp(
    from: Address,
    stride: number,
    height: number,
    to: Address,
    width: number,
    x: number,
    y: number,
    dx: number,
    dy: number,
  ): void;
  soften(corner: Address, stride: number, size: number, scratch: Address): void;
  cellLevels(from: Address, stride: number, low: Address, high: Address, mean: Address): void;
  cellThresholds(
    low: Address,
    high: Address,
    mean: Address,
    to: Address,
    columns: number,
    count: number,
    minContrast: number,
    lean: number,
  ): void;
  sampleCells(
    low: Address,
    high: Address,
    mean: Address,
    count: number,
    step: number,
    counts: Address,
  ): number;
  settleFlatCells(
    levels: Address,
    mean: Address,
    columns: number,
    count: number,
    queue: Address,
  ): void;
  findRuns(from: Address, stride: number, levels: Address, row: number, runs: Address): number;
  labelRuns(
    runs: Address,
    count: number,
    components: Address,
    capacity: number,
    lightInk: number,
  ): number;
  stripRules(
    runs: Address,
    count: number,
    chosen: Address,
    length: number,
    thickness: number,
    uprights: Address,
    uprightCount: Address,
  ): number;
  gatherContents(
    components: Address,
    count: number,
    minHeight: number,
    maxHeight: number,
    contents: Address,
    heights: Address,
  ): void;
  findScreens(
    components: Address,
    count: number,
    width: number,
    height: number,
    tileBits: number,
    maxDot: number,
    minDots: number,
    dots: Address,
    tiles: Address,
  ): number;
  sortShapes(
    components: Address,
    count: number,
    contents: Address,
    plane: Address,
    letterHeight: number,
    ruleLength: number,
    ruleThickness: number,
    dust: number,
    lineArt: Address,
    glyphs: Address,
  ): number;
  isBlock(width: number, height: number, area: number, letterHeight: number): 0 | 1;
  isDark(plane: Address, across: number, down: number): 0 | 1;
  isPhantom(plane: Address, left: number, top: number, right: number, bottom: number): 0 | 1;
  cutLine(
    plane: Address,
    stride: number,
    height: number,
    left: number,
    groups: number,
    tops: Address,
    rowStep: number,
    columnStep: number,
    flip: number,
    scratch: Address,
    to: Address,
    columns: number,
  ): void;
  stretchContrast(line: Address, columns: number, histogram: Address): number;
  inkMasks(line: Address, columns: number, level: number, to: Address): void;
  convolve(
    input: Address,
    inputStep: number,
    taps: number,
    tapStep: number,
    tapBytes: number,
    weights: Address,
    channels: number,
    output: Address,
    outputStep: number,
    columns: number,
    skip: Address,
    wide: number,
  ): void;
  rankClasses(
    logits: Address,
    frameStep: number,
    frames: number,
    classes: number,
    penalties: Address,
    reach: number,
    scale: number,
    to: Address,
  ): void;
}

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
