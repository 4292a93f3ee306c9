/** The options that a user has changed on a device, and putting them back. */

import { currentValue, type Device, findOption } from "./device.ts";
import { AUTO, type OptionValue, sameValue } from "./option.ts";
import { hasStatus } from "./status.ts";

/** A value as JSON holds it. `{ auto: true }` lets the device choose. */
export type Choice = OptionValue | { readonly auto: true };
export type Choices = Readonly<Record<string, Choice>>;

export function isAuto(choice: unknown): choice is { readonly auto: true } {
  return typeof choice === "object" && choice !== null && "auto" in choice && choice.auto === true;
}

export function isChoices(value: unknown): value is Choices {
  const isChoice = (choice: unknown): boolean =>
    choice === null || isAuto(choice) || ["boolean", "string"].includes(typeof choice) ||
    [choice].flat().every(Number.isFinite);
  return typeof value === "object" && value !== null && !Array.isArray(value) &&
    Object.values(value).every(isChoice);
}

export function valueOf(choice: Choice): OptionValue | typeof AUTO {
  return isAuto(choice) ? AUTO : choice;
}

/** One option may enable or reset another that comes before it, as a source does the area. */
const MAX_PASSES = 3;

/**
 * Sets the options in the device's order, whatever the order of `choices`. Returns the reason for
 * each that could not be set, by its name.
 */
export async function applyChoices(device: Device, choices: Choices): Promise<Map<string, string>> {
  const refused = new Map(Object.keys(choices).map((name) => [name, "there is no such option"]));
  const names = device.options.map(({ name }) => name).filter((name) => refused.has(name));
  const inForce = new Map<string, OptionValue | undefined>();
  for (let pass = 0, changed = true; changed && pass < MAX_PASSES; pass++) {
    changed = false;
    for (const name of names) {
      const option = findOption(device, name), choice = choices[name];
      if (!option?.active || !option.settable) {
        refused.set(name, option?.active ? "the option is read-only" : "the option is inactive");
        continue;
      }
      refused.delete(name);
      const read = async () =>
        option.type === "button" ? undefined : await currentValue(device, name);
      const present = await read();
      if (!isAuto(choice) && sameValue(present, choice)) continue;
      if (inForce.has(name) && sameValue(present, inForce.get(name))) continue;
      try {
        await device.set(name, valueOf(choice));
        inForce.set(name, await read());
        changed = true;
      } catch (error) {
        if (!hasStatus(error, "invalid")) throw error;
        refused.set(name, error.message);
      }
    }
  }
  return refused;
}
