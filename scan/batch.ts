/** Whole jobs: one page, or a feeder's stack. */

import type { Raster } from "../image/raster.ts";
import { currentValue, type Device } from "./device.ts";
import { endJob, type ScanOptions } from "./frame_reader.ts";
import { type ScannedPage, scanPage } from "./page.ts";
import { pageToRaster } from "./page_output.ts";
import { hasStatus } from "./status.ts";

export interface BatchOptions extends ScanOptions {
  /** The most pages to scan. A flatbed never runs out, so it needs this. */
  readonly count?: number;
}

/**
 * Pages until the feeder is empty. The next sheet is not fed until it is asked for, and a page's
 * data must be read before that. However the loop ends, the device's job is ended.
 */
export async function* scanPages(
  device: Device,
  { count = Infinity, ...options }: BatchOptions = {},
): AsyncGenerator<ScannedPage> {
  try {
    for (let done = 0; done < count; done++) yield await scanPage(device, options);
  } catch (error) {
    if (!hasStatus(error, "no-docs")) throw error;
  } finally {
    await endJob(device);
  }
}

/** Scans one page into memory and ends the job. An empty feeder is a failure. */
export async function scanRaster(device: Device, options: ScanOptions = {}): Promise<Raster> {
  try {
    return await pageToRaster(await scanPage(device, options));
  } finally {
    await endJob(device);
  }
}

/** Whether the device is set to a source that would give the same page for ever. */
export async function isOnFlatbed(device: Device): Promise<boolean> {
  return /^(flatbed|platen|normal)$/i.test(String(await currentValue(device, "source")));
}

/** Whether each sheet gives two pages, by the names that drivers use for it. */
export async function isDuplex(device: Device): Promise<boolean> {
  const choices = [await currentValue(device, "source"), await currentValue(device, "adf-mode")];
  return /duplex/i.test(choices.join()) || await currentValue(device, "duplex") === true;
}
