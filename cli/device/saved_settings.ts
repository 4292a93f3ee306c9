/** `--settings NAME`: the device and options that were saved on the page of `platen serve`. */

import { UsageError } from "../../base/errors.ts";
import { applyChoices } from "../../scan/choices.ts";
import type { Device } from "../../scan/device.ts";
import { SavedSettings } from "../../scan/saved_settings.ts";

/** The options by which `--duplex` has already set the device. */
const DUPLEX_OPTIONS = ["source", "adf-mode", "adf_mode", "duplex"];

export function savedDevice(name: string): string {
  return new SavedSettings().read(name).device;
}

/** Fails if the device does not take them all, since the scan would not be what was meant. Returns their names. */
export async function applySaved(device: Device, name: string, duplex: boolean): Promise<string[]> {
  const options = Object.entries(new SavedSettings().read(name).options)
    .filter(([option]) => !(duplex && DUPLEX_OPTIONS.includes(option)));
  const [refusal] = await applyChoices(device, Object.fromEntries(options));
  if (refusal) {
    throw new UsageError(`the settings "${name}" do not fit ${device.name}: ${refusal.join(": ")}`);
  }
  return options.map(([option]) => option);
}
