/** What EXIF data says about a picture's pixels. */

import type { Raster } from "../raster.ts";
import { orient } from "../transform.ts";
import { BadImage } from "./codec.ts";
import { readDirectories } from "./tiff_directory.ts";
import { TAG } from "./tiff_tags.ts";

/** The orientation tag, from 1 to 8, unless the data is broken. */
export function exifOrientation(exif: Uint8Array): number | undefined {
  try {
    const [directory] = readDirectories(exif);
    return directory.number(TAG.orientation, 1);
  } catch (error) {
    if (error instanceof BadImage) return undefined;
    throw error;
  }
}

/**
 * Turns the raster upright, and gives it a resolution if it has none. Broken EXIF data is common
 * and no reason to refuse a picture, so it is ignored.
 */
export function applyExif(raster: Raster, exif: Uint8Array): Raster {
  try {
    const [directory] = readDirectories(exif);
    return orient({ ...directory.resolution(), ...raster }, directory.number(TAG.orientation, 1));
  } catch (error) {
    if (error instanceof BadImage) return raster;
    throw error;
  }
}
