/** The OCR engine: a raster goes in, a page comes out. */

import { causeOf, InputError, PlatenError, UsageError } from "../base/errors.ts";
import { SerialQueue } from "../base/serial_queue.ts";
import { bytesPerRow, type Raster } from "../image/raster.ts";
import { scriptOf } from "./assemble.ts";
import { Affine } from "./geometry.ts";
import { analyse, type AnalysisOptions } from "./layout/analyse.ts";
import { findThresholds } from "./layout/threshold.ts";
import type { RecogniseOptions } from "./options.ts";
import { confidenceIn, orient } from "./orient.ts";
import type { Box, Orientation, Page } from "./page.ts";
import { type Plane, planeFromRaster } from "./plane.ts";
import { readPage } from "./read_page.ts";
import { Reader } from "./reader/reader.ts";
import type { Script } from "./scripts.ts";
import { bilevelOf, type Survey, surveyOf } from "./survey.ts";

export interface EngineOptions {
  /**
   * How many threads read a page's lines, the caller's included. By default they are started as the
   * work warrants, up to one for each core and eight in all.
   */
  readonly threads?: number;
}

/** How a page lies. */
export interface Bearing extends Pick<Page, "skew"> {
  readonly orientation: Orientation;
  /** From 0, for a page with no text to go by, to 1. */
  readonly confidence: number;
  /** That of most of its longest lines. */
  readonly script: Script;
}

/** A page has too few lines for more. */
const MAX_DEFAULT_THREADS = 8;
/** Starting a thread holds up the caller for about as long as it saves on this much reading. */
const MS_WORTH_A_THREAD = 80;

/** The part of the region that lies in the raster. */
async function cropTo(raster: Raster, { x, y, ...size }: Box): Promise<Raster> {
  const width = Math.min(size.width, raster.width - x),
    height = Math.min(size.height, raster.height - y);
  if (!(x >= 0 && y >= 0 && width >= 1 && height >= 1)) {
    throw new InputError(
      `the region at ${x},${y} lies outside its ${raster.width} x ${raster.height} pixels`,
    );
  }
  return (await import("../image/transform.ts")).crop(raster, { x, y, width, height });
}

/**
 * Holds the model and the threads for any number of pages. Calls may overlap, and are served in
 * turn. The result does not depend on the number of threads. Dispose of the engine when done: its
 * threads keep the process alive.
 */
export class Engine implements Disposable {
  readonly #reader: Reader;
  readonly #queue = new SerialQueue();

  constructor({ threads }: EngineOptions = {}) {
    // A browser lets threads share memory only in a page that is isolated.
    if (Reflect.get(globalThis, "crossOriginIsolated") === false) threads = 1;
    this.#reader = threads === undefined
      ? new Reader(
        Math.min(navigator.hardwareConcurrency, MAX_DEFAULT_THREADS),
        MS_WORTH_A_THREAD,
      )
      : new Reader(threads, 0);
  }

  /** The first stage alone: the image in black and white, by the adaptive threshold. */
  binarise(raster: Raster, { threshold }: AnalysisOptions = {}): Promise<Raster> {
    const { workspace } = this.#reader;
    return this.#withPlane(
      raster,
      (plane) => bilevelOf(workspace, plane, findThresholds(workspace, plane, threshold), raster),
    );
  }

  /** Page analysis alone, of an image that is the right way up. */
  survey(raster: Raster, options: AnalysisOptions = {}): Promise<Survey> {
    const { workspace } = this.#reader;
    return this.#withPlane(raster, (plane) => surveyOf(analyse(workspace, plane, options), raster));
  }

  /** Finds which way up an image is. Only its longest lines are read. */
  orient(raster: Raster, options: RecogniseOptions = {}): Promise<Bearing> {
    return this.#withPlane(raster, async (plane) => {
      const trial = await orient(this.#reader, plane, options);
      const { orientation, layout: { skew }, sample } = trial;
      return { orientation, skew, confidence: confidenceIn(trial), script: scriptOf(sample) };
    });
  }

  /** Finds and reads all the text in an image. */
  async recognise(raster: Raster, options: RecogniseOptions = {}): Promise<Page> {
    try {
      const { region } = options, part = region ? await cropTo(raster, region) : raster;
      const shift = Affine.translation(region?.x ?? 0, region?.y ?? 0);
      return await this.#withPlane(part, (plane) => {
        const placed = { ...plane, toInput: plane.toInput.followedBy(shift) };
        return readPage(this.#reader, placed, { raster: part, toInput: shift }, raster, options);
      });
    } catch (error) {
      const isExpected = error instanceof PlatenError || options.signal?.aborted;
      options.log?.(isExpected ? "error" : "fatal", causeOf(error));
      throw error;
    }
  }

  [Symbol.dispose](): void {
    this.#reader.close();
  }

  #withPlane<Result>(
    raster: Raster,
    use: (plane: Plane) => Result | Promise<Result>,
  ): Promise<Result> {
    const { workspace } = this.#reader, { width, height, data } = raster;
    return this.#queue.run(async () => {
      if (!(width >= 1 && height >= 1 && data.length >= bytesPerRow(raster) * height)) {
        throw new UsageError(
          `${data.length} bytes are not a raster of ${width} x ${height} pixels`,
        );
      }
      const { top } = workspace;
      this.#reader.beginPage();
      try {
        return await use(planeFromRaster(workspace, raster));
      } finally {
        workspace.top = top;
      }
    });
  }
}
