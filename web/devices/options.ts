/** A device's options as clients may see and set them. */

import { UsageError } from "../../base/errors.ts";
import { applyChoices, type Choices, isAuto } from "../../scan/choices.ts";
import { currentValue, type Device, findOption } from "../../scan/device.ts";
import type { Option } from "../../scan/option.ts";
import { ScanError } from "../../scan/status.ts";
import type { OptionState } from "../types.ts";

/** Some drivers take a file name or an address as free text. The test device's leads nowhere. */
function isWithheld(device: Device, { type, constraint }: Option): boolean {
  return type === "string" && !constraint && !device.name.startsWith("test:");
}

export async function describeOptions(device: Device, choices: Choices): Promise<OptionState[]> {
  const states: OptionState[] = [];
  for (const option of device.options) {
    const { name, type, settable } = option;
    // A sensor that fails must not hide the other options.
    const value = type === "button" ? undefined : await currentValue(device, name).catch(ignore);
    const auto = isAuto(choices[name]);
    states.push({ ...option, settable: settable && !isWithheld(device, option), value, auto });
  }
  return states;
}

function ignore(error: unknown): undefined {
  if (!(error instanceof ScanError) || error.status === "io-error") throw error;
}

/** Applies what a client sent. Fails, with the rest applied, if any option is refused. */
export async function applyRequested(device: Device, choices: Choices): Promise<void> {
  for (const name of Object.keys(choices)) {
    const option = findOption(device, name);
    if (option && isWithheld(device, option)) {
      throw new UsageError(`${name}: options that take free text cannot be set over HTTP`);
    }
  }
  const [refusal] = await applyChoices(device, choices);
  if (refusal) throw new UsageError(refusal.join(": "));
}

/** The choices with the values now in force, which rounding or other options may have changed. */
export async function refreshed(device: Device, choices: Choices): Promise<Choices> {
  const kept: Record<string, Choices[string]> = {};
  for (const { name, type } of device.options) {
    if (!Object.hasOwn(choices, name) || type === "button") continue;
    const choice = choices[name];
    kept[name] = isAuto(choice) ? choice : await currentValue(device, name) ?? choice;
  }
  return kept;
}

export async function isOnFeeder(device: Device): Promise<boolean> {
  return /adf|feeder|duplex/i.test(String(await currentValue(device, "source")));
}
