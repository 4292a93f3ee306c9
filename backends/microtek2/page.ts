/** The commands of one page, in their order. */

import type { FrameParameters } from "../../scan/device.ts";
import { calibrate, readStoredShading, type Shading } from "./calibration.ts";
import { type Correction, gammaCorrection, sampleBits, shadingCorrection } from "./correction.ts";
import { sendGamma } from "./gamma.ts";
import { LineDecoder } from "./layouts.ts";
import { MeanThreshold, packBits, packSamples } from "./packing.ts";
import { frameOf, type Plan } from "./plan.ts";
import type { ImageInfo, Scanner } from "./scanner.ts";

/** Measurements that the host keeps from page to page, by what they were made for. */
export type ShadingCache = Map<string, Shading>;

export interface Page {
  readonly frame: FrameParameters;
  /** The frame's lines. Each strip of the image is read from the scanner when it is needed. */
  readonly lines: AsyncGenerator<Uint8Array>;
}

/** Calibrates, unless the host has the result already. Returns it if the host is to apply it. */
async function prepareSensor(scanner: Scanner, plan: Plan, cache: ShadingCache) {
  const { model, attributes: { source } } = plan, status = await scanner.readStatus();
  if (!plan.calibratesOnHost || model.storesShading) return undefined;
  if (!model.controlBits) return void await calibrate(scanner, plan, status);
  if (!cache.has(source.name)) cache.set(source.name, await calibrate(scanner, plan, status));
  return cache.get(source.name);
}

async function lightLamp(scanner: Scanner, plan: Plan): Promise<void> {
  const { attributes: { source: { isBacklit } }, lightLid, noBacktracking } = plan;
  const lamps = { flatbedLamp: !isBacklit && !lightLid, transparencyLamp: isBacklit };
  const status = await scanner.readStatus();
  await scanner.sendStatus(status.with({ ...lamps, noBacktracking }).withLampTimer());
}

export async function startPage(scanner: Scanner, plan: Plan, cache: ShadingCache): Promise<Page> {
  const { model, window, attributes } = plan;
  let shading = await prepareSensor(scanner, plan, cache);
  await lightLamp(scanner, plan);
  await sendGamma(scanner, plan);
  const info = await scanner.begin(window, model);
  const decoder = new LineDecoder(info, window, attributes, model);

  if (plan.calibratesOnHost && model.storesShading) {
    shading = cache.get(window.mode) ?? await readStoredShading(scanner, plan);
    cache.set(window.mode, shading);
  }
  if (plan.lightLid) {
    const status = await scanner.readStatus();
    await scanner.sendStatus(status.with({ flatbedLamp: false, transparencyLamp: false }));
  }
  const controlBits = model.controlBits && await scanner.readControlBits(model.controlBits.bytes);
  const corrections = window.depth === 1 ? [] : [
    shading && controlBits && shadingCorrection(plan, shading, controlBits),
    gammaCorrection(plan),
  ].filter((correction) => correction !== undefined);
  return {
    frame: frameOf(plan, info.pixelsPerLine, info.lines),
    lines: readLines(scanner, plan, info, decoder, corrections),
  };
}

async function* readLines(
  scanner: Scanner,
  plan: Plan,
  info: ImageInfo,
  decoder: LineDecoder,
  corrections: readonly Correction[],
): AsyncGenerator<Uint8Array> {
  // In the scanner's own lineart, white is 1.
  const threshold = plan.window.depth === 1 ? 1 : plan.threshold;
  using held = new MeanThreshold();
  for await (const strip of scanner.strips(info, plan.linesPerStrip)) {
    for (const row of decoder.rows(strip)) {
      for (const correct of corrections) correct(row);
      if (plan.attributes.rightToLeft) row.forEach((plane) => plane.reverse());
      if (threshold === "mean") held.add(packSamples(row, 8));
      else yield threshold ? packBits(row[0], threshold) : packSamples(row, sampleBits(plan));
    }
  }
  decoder.finish();
  yield* held.lines(info.pixelsPerLine);
}
