/** A device's options as clients may see and set them. */

import { UsageError } from "../../base/errors.ts";
import { applyChoices, type Choices, isAuto } from "../../scan/choices.ts";
import { currentValue, type Device, findOption } from "../../scan/device.ts";
import type { Option } from "../../scan/option.ts";
import { currentSource } from "../../scan/source.ts";
import { ScanError } from "../../scan/status.ts";
import type { DeviceState, OptionState } from "../types.ts";

/** SANE holds fractions to this precision, so a smaller difference is no rounding. */
const FIXED_STEP = 2 ** -16;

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

export async function describeSource(
  device: Device,
): Promise<Pick<DeviceState, "feeder" | "duplex">> {
  const source = await currentSource(device);
  return { feeder: source === "feeder" || source === "duplex", duplex: source === "duplex" };
}

/** A warning for each number that the device has replaced by another. */
export async function describeRounding(device: Device, choices: Choices): Promise<string[]> {
  return Object.entries(await refreshed(device, choices)).flatMap(([name, value]) => {
    const asked = choices[name];
    return typeof value === "number" && typeof asked === "number" &&
        Math.abs(value - asked) > FIXED_STEP
      ? [`${name} was rounded from ${asked} to ${Number(value.toFixed(4))}`]
      : [];
  });
}
