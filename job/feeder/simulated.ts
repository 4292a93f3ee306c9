/** Does for the simulated feeder of a `file:` device what a person does for a real one. */

import { currentValue, type Device } from "../../scan/device.ts";

/** Clears the jam, and loads the stack from this sheet. */
export async function reload(device: Device, sheet: number): Promise<void> {
  if (await currentValue(device, "first-sheet") !== 1) return;
  await device.set("first-sheet", sheet);
  if (await currentValue(device, "jam-at") === sheet) await device.set("jam-at", 0);
}

/** It looks at its folder again when it is loaded. */
export async function lookAgain(device: Device): Promise<void> {
  const top = await currentValue(device, "first-sheet");
  if (top !== undefined) await device.set("first-sheet", top);
}
