/**
 * A JPEG frame: its components, the scans that fill them, and the pixels that they make. A file
 * with a single scan only ever holds one row of coefficients, and unwanted chroma is not stored.
 */

import type { Raster, RasterFormat } from "../raster.ts";
import { allocateRaster, damaged, truncated } from "./codec.ts";
import { countHueUnits, MIN_HUE_UNITS } from "./jpeg_hues.ts";
import {
  allocateSteps,
  HUFFMAN_TABLE_SIZE,
  type JpegMachine,
  storeHuffmanTable,
} from "./jpeg_machine.ts";
import type { Address } from "./machine.ts";

export interface Component {
  readonly id: number;
  /** Its blocks in one coding unit. */
  readonly across: number;
  readonly down: number;
  readonly stepTable: number;
}

export interface FrameHeader {
  readonly width: number;
  readonly height: number;
  readonly isProgressive: boolean;
  readonly components: readonly Component[];
}

export interface Scan {
  readonly parts: readonly {
    /** Of the component in the frame. */
    readonly index: number;
    readonly steps: readonly number[];
    readonly dcTable: Uint8Array;
    readonly acTable: Uint8Array;
  }[];
  /** The coefficients that it holds, and the bits of them. */
  readonly band: readonly [first: number, last: number, highBit: number, lowBit: number];
  readonly restartInterval: number;
}

/** A component that is wanted. Its blocks and samples are padded to whole coding units. */
interface Plane extends Component {
  readonly blocksAcross: number;
  readonly blocks: Address;
  readonly samples: Address;
  /** Set by the first scan that has the component. */
  steps?: Address;
}

const BLOCK_SIZE = 128;
const MAX_UNIT_BLOCKS = 4 * 16, SLOT_FIELDS = 6;

export class Frame {
  readonly #maxAcross: number;
  readonly #maxDown: number;
  readonly #unitsAcross: number;
  readonly #unitsDown: number;
  readonly #planes: Plane[];
  #raster: Raster;
  /** Whether the one plane is the picture itself, so that it goes straight to the raster. */
  readonly #isDirect: boolean;
  readonly #tables: Address;
  readonly #slots: Address;
  readonly #discard: Address;
  /** One row of the coefficients of each chroma component, if they are watched for hues. */
  readonly #watched: Address[];
  #hueUnits = 0;

  constructor(
    private readonly machine: JpegMachine,
    private readonly header: FrameHeader,
    channels: RasterFormat["channels"],
    readonly hasOneScan: boolean,
    watchesHues = false,
  ) {
    const { width, height, components } = header, [luma] = components;
    this.#maxAcross = Math.max(...components.map(({ across }) => across));
    this.#maxDown = Math.max(...components.map(({ down }) => down));
    if (components.some(({ across, down }) => this.#maxAcross % across || this.#maxDown % down)) {
      throw damaged("its sampling factors do not divide each other");
    }
    this.#unitsAcross = Math.ceil(width / (8 * this.#maxAcross));
    this.#unitsDown = Math.ceil(height / (8 * this.#maxDown));
    this.#isDirect = channels === 1 && luma.across * luma.down === this.#maxAcross * this.#maxDown;
    this.#raster = allocateRaster({ width, height, channels, depth: 8 });
    this.#tables = machine.allocate(8 * HUFFMAN_TABLE_SIZE);
    this.#slots = machine.allocate(4 * SLOT_FIELDS * MAX_UNIT_BLOCKS);
    this.#discard = machine.allocate(BLOCK_SIZE);
    this.#watched = (watchesHues ? components.slice(1) : [])
      .map(({ across, down }) => machine.allocate(BLOCK_SIZE * this.#unitsAcross * across * down));
    this.#planes = components.slice(0, channels).map((component) => {
      const blocksAcross = this.#unitsAcross * component.across;
      const perRow = blocksAcross * component.down;
      const blocks = machine.allocate(BLOCK_SIZE * perRow * (hasOneScan ? 1 : this.#unitsDown));
      const samples = machine.allocate(64 * perRow * (this.#isDirect ? 1 : this.#unitsDown));
      return { ...component, blocksAcross, blocks, samples };
    });
  }

  /** Whether decoding stopped because the picture has detail that grey would lose. */
  get hasHues(): boolean {
    return this.#hueUnits >= MIN_HUE_UNITS;
  }

  /** The size of a component in samples. */
  #sizeOf({ across, down }: Component): [width: number, height: number] {
    const { width, height } = this.#raster;
    return [Math.ceil(width * across / this.#maxAcross), Math.ceil(height * down / this.#maxDown)];
  }

  /** Describes the blocks of the scan's coding unit to the kernels, and returns their number. */
  #storeSlots({ parts }: Scan): number {
    const slots = parts.flatMap(({ index, steps, dcTable, acTable }, i) => {
      const dc = this.#tables + 2 * i * HUFFMAN_TABLE_SIZE, ac = dc + HUFFMAN_TABLE_SIZE;
      storeHuffmanTable(this.machine, dcTable, dc);
      storeHuffmanTable(this.machine, acTable, ac);
      const { across, down } = parts.length > 1
        ? this.header.components[index]
        : { across: 1, down: 1 };
      const plane = this.#planes.at(index), blocks = plane?.blocks ?? this.#watched.at(index - 1);
      if (!blocks) return Array(across * down).fill([this.#discard, 0, 0, dc, ac, i]);
      if (plane) plane.steps ??= allocateSteps(this.machine, steps);
      const row = this.#unitsAcross * this.header.components[index].across * BLOCK_SIZE;
      const stepDown = this.hasOneScan ? 0 : down * row;
      return Array.from({ length: across * down }, (_, block) => {
        const offset = Math.floor(block / across) * row + block % across * BLOCK_SIZE;
        return [blocks + offset, across * BLOCK_SIZE, stepDown, dc, ac, i];
      });
    });
    const fields = new Uint8Array(Uint32Array.from(slots.flat()).buffer);
    this.machine.bytes(this.#slots, fields.length).set(fields);
    return slots.length;
  }

  /**
   * Decodes the data that starts at `from`, and returns how far it went. With `endOfImage`, the
   * place of that marker, the picture is cut short if its data ends there with a whole row.
   */
  decodeScan(scan: Scan, from: Address, end: Address, endOfImage?: Address): Address {
    const { kernels } = this.machine, { parts, band, restartInterval } = scan;
    if (parts.every(({ index }) => index >= this.#planes.length)) return from;
    const [across, down] = parts.length > 1
      ? [this.#unitsAcross, this.#unitsDown]
      : this.#sizeOf(this.header.components[parts[0].index]).map((size) => Math.ceil(size / 8));
    kernels.setBand(this.header.isProgressive, ...band);
    kernels.beginScan(from, end, this.#slots, this.#storeSlots(scan), restartInterval);
    for (let row = 0; row < down; row++) {
      const isAtEnd = row > 0 && kernels.isSpent() && kernels.inputCursor() === endOfImage;
      if (!kernels.decodeUnits(row, across)) {
        if (isAtEnd) {
          this.#cutTo(8 * this.#maxDown * row);
          break;
        }
        throw kernels.inputCursor() >= end ? truncated() : damaged("bad or incomplete JPEG data");
      }
      if (this.#watched.length > 0) this.#watch(scan);
      if (this.hasHues) break;
      if (this.hasOneScan) this.#transformUnits(row);
    }
    return kernels.inputCursor();
  }

  #watch({ parts }: Scan): void {
    const rows = parts.toSorted((a, b) => a.index - b.index).map(({ index, steps }) => {
      const { across, down } = this.header.components[index];
      return { blocks: this.#watched[index - 1] ?? this.#planes[0].blocks, across, down, steps };
    });
    this.#hueUnits += countHueUnits(this.machine, this.#unitsAcross, rows);
  }

  #cutTo(height: number): void {
    const { width, channels, data } = this.#raster;
    this.#raster = { ...this.#raster, height, data: data.subarray(0, width * channels * height) };
  }

  /** Turns a row of coding units from coefficients into samples. */
  #transformUnits(unitRow: number): void {
    const { machine } = this, { width, height, data } = this.#raster;
    for (const { blocks, blocksAcross, down, samples, steps } of this.#planes) {
      if (steps === undefined) throw damaged("a colour component has no data");
      for (let i = 0, row = unitRow * down; i < down; i++, row++) {
        const from = blocks + (this.hasOneScan ? i : row) * blocksAcross * BLOCK_SIZE;
        const to = samples + (this.#isDirect ? 0 : row * blocksAcross * 64);
        machine.kernels.inverseDct(from, blocksAcross, steps, to);
        if (!this.#isDirect) continue;
        for (let y = 0; y < Math.min(8, height - 8 * row); y++) {
          data.set(machine.bytes(to + y * 8 * blocksAcross, width), (8 * row + y) * width);
        }
      }
    }
  }

  /** Returns a function that gives a row of the plane at the picture's own size. */
  #upsampler(plane: Plane): (y: number) => Address {
    const { machine } = this, [width, height] = this.#sizeOf(plane);
    const factorX = this.#maxAcross / plane.across, factorY = this.#maxDown / plane.down;
    const rowAt = (y: number): Address => plane.samples + y * 8 * plane.blocksAcross;
    if (factorX * factorY === 1) return rowAt;
    const scratch = machine.allocate(2 * width), to = machine.allocate(width * factorX);
    return (y) => {
      const near = Math.floor(y / factorY);
      const far = factorY === 2 ? Math.max(0, Math.min(height - 1, near + (y & 1 || -1))) : near;
      machine.kernels.upsample(rowAt(near), rowAt(far), width, factorX, scratch, to);
      return to;
    };
  }

  /** The wanted components side by side, after the last scan. */
  finish(isYCbCr: boolean): Raster {
    for (let row = 0; !this.hasOneScan && row < this.#unitsDown; row++) this.#transformUnits(row);
    if (this.#isDirect) return this.#raster;
    const { machine } = this, { width, height, channels, data } = this.#raster;
    const upsamplers = this.#planes.map((plane) => this.#upsampler(plane));
    const length = width * channels, pixels = machine.allocate(length);
    for (let y = 0; y < height; y++) {
      const [a, b = a, c = a, d = a] = upsamplers.map((upsample) => upsample(y));
      if (channels > 1) {
        machine.kernels.interleave(pixels, width, channels, isYCbCr && channels > 2, a, b, c, d);
      }
      data.set(machine.bytes(channels > 1 ? pixels : a, length), y * length);
    }
    return this.#raster;
  }
}
