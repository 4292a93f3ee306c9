import type { Raster } from "../raster.ts";
import { allocateRaster } from "./codec.ts";

/** A copy of what a decoder gave, without alpha if all of it is opaque. */
export function fromRgba(rgba: Uint8Array, width: number, height: number): Raster {
  let opacity = 0xff;
  for (let at = 3; at < rgba.length; at += 4) opacity &= rgba[at];
  const raster = allocateRaster({ width, height, channels: opacity === 0xff ? 3 : 4, depth: 8 });
  const { data } = raster;
  if (raster.channels === 4) data.set(rgba);
  else {
    for (let from = 0, to = 0; to < data.length; from++) {
      for (let i = 0; i < 3; i++) data[to++] = rgba[from++];
    }
  }
  return raster;
}
