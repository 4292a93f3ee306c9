/** A whole job of one page. */

import type { Raster } from "../image/raster.ts";
import type { Device } from "./device.ts";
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
