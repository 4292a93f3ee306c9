/** A whole job of one page. */

import type { Raster } from "../image/raster.ts";
import { currentValue, type Device } from "./device.ts";
import { endJob, type ScanOptions } from "./frame_reader.ts";
import { scanPage } from "./page.ts";
import { pageToRaster } from "./page_output.ts";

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
