/** `file:PATH`: an image on a flatbed, or a folder or file of many as a stack in the feeder. */

import { release } from "../../base/memory.ts";
import type { Device, DeviceInfo } from "../../scan/device.ts";
import { ScanError } from "../../scan/status.ts";
import type { BackendContext } from "../backend.ts";
import { FileDevice } from "./device.ts";
import { findStack, type Picture, picturesOf } from "./stack.ts";

/** Gives an empty folder a bed and a resolution. */
const BLANK_A4: Picture = {
  path: "",
  raster: { width: 2480, height: 3508, channels: 1, depth: 1, data: new Uint8Array(310 * 3508) },
  resolution: { x: 300, y: 300 },
};

/** The paths in file.conf, one to a line. */
export async function list({ config }: BackendContext): Promise<DeviceInfo[]> {
  return (await config.lines("file.conf") ?? []).map((path) => ({
    name: `file:${path}`,
    vendor: "platen",
    model: "image files",
    type: "virtual device",
  }));
}

export async function open(path: string, { debug }: BackendContext): Promise<Device> {
  if (!path) throw new ScanError("invalid", "name an image or a folder, as in file:PATH");
  const stack = await findStack(path);
  debug(1, `${path} has ${stack.files.length} image files`);
  const pictures = picturesOf(stack);
  const first = (await pictures.next()).value ?? BLANK_A4;
  // A damaged second page is for the feeder to report, once the first has been scanned.
  const isStack = stack.isFolder || await pictures.next().then(({ done }) => !done, () => true);
  await pictures.return(undefined);
  if (isStack && first !== BLANK_A4) release(first.raster.data);
  return new FileDevice(`file:${path}`, stack, first, isStack);
}
