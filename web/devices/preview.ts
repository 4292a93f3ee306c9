/** A quick scan of the whole bed. */

import type { Raster } from "../../image/raster.ts";
import { scanRaster } from "../../scan/batch.ts";
import { applyChoices } from "../../scan/choices.ts";
import { currentValue, type Device, findOption } from "../../scan/device.ts";
import type { ScanOptions } from "../../scan/frame_reader.ts";
import { isRange, type OptionValue } from "../../scan/option.ts";

/** A4 then fills the height of a screen. */
const PREVIEW_DPI = 100;

function limitsOf(device: Device, name: string): readonly number[] {
  const constraint = findOption(device, name)?.constraint ?? [];
  return isRange(constraint) ? [constraint.min, constraint.max] : constraint.map(Number);
}

/** Unless it fails, it leaves the options as it found them. Those that the device lacks are passed over. */
export async function scanPreview(device: Device, options: ScanOptions): Promise<Raster> {
  const wanted: Record<string, OptionValue> = {
    "preview": true,
    "resolution": PREVIEW_DPI,
    "x-resolution": PREVIEW_DPI,
    "y-resolution": PREVIEW_DPI,
  };
  for (const corner of ["tl-x", "tl-y", "br-x", "br-y"]) {
    const limits = limitsOf(device, corner),
      outermost = corner.startsWith("tl") ? Math.min : Math.max;
    if (limits.length > 0) wanted[corner] = outermost(...limits);
  }
  const before: Record<string, OptionValue> = {};
  for (const name of Object.keys(wanted)) {
    const value = await currentValue(device, name);
    if (value !== undefined) before[name] = value;
  }
  await applyChoices(device, wanted);
  const raster = await scanRaster(device, options);
  await applyChoices(device, before);
  return raster;
}
