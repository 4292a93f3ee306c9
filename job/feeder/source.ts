/** Setting a device to its feeder, and taking pages from it. */

import { currentValue, type Device, findOption } from "../../scan/device.ts";
import type { ScanOptions } from "../../scan/frame_reader.ts";
import { type ScannedPage, scanPage } from "../../scan/page.ts";
import { hasStatus, ScanError } from "../../scan/status.ts";
import { pause } from "../../scan/waiting.ts";

const LOOK_FOR_PAPER_MS = 1000;

function choicesOf(device: Device, name: string): readonly string[] {
  const option = findOption(device, name);
  return option?.active && option.settable && Array.isArray(option.constraint)
    ? option.constraint
    : [];
}

/** Drivers offer duplex as a source, as a mode of the feeder or as a switch. */
export async function chooseFeeder(device: Device, duplex: boolean): Promise<void> {
  const feeders = choicesOf(device, "source").filter((name) =>
    /adf|feeder|duplex/i.test(name) && !/back/i.test(name)
  );
  const source = feeders.find((name) => /duplex/i.test(name) === duplex) ?? feeders[0];
  if (source) await device.set("source", source);
  if (!duplex || /duplex/i.test(source ?? "")) return;
  const mode = choicesOf(device, "adf-mode").find((name) => /duplex/i.test(name));
  if (mode) await device.set("adf-mode", mode);
  else if (findOption(device, "duplex")?.active) await device.set("duplex", true);
  else throw new ScanError("unsupported", "it cannot scan both sides at once; try --two-pass");
}

/** Does for a simulated feeder what a person does for a real one: clears the jam and reloads. */
export async function reload(device: Device, sheet: number): Promise<void> {
  if (await currentValue(device, "first-sheet") !== 1) return;
  await device.set("first-sheet", sheet);
  if (await currentValue(device, "jam-at") === sheet) await device.set("jam-at", 0);
}

/** The next page, or undefined if no paper comes within `patienceMs`. */
export async function nextPage(
  device: Device,
  patienceMs: number,
  options: ScanOptions,
): Promise<ScannedPage | undefined> {
  for (const start = performance.now();;) {
    try {
      return await scanPage(device, options);
    } catch (error) {
      if (!hasStatus(error, "no-docs")) throw error;
    }
    await device.cancel();
    if (performance.now() - start >= patienceMs) return undefined;
    await pause(LOOK_FOR_PAPER_MS, options.signal);
    const top = await currentValue(device, "first-sheet");
    // A simulated feeder looks at its folder again when it is loaded.
    if (top !== undefined) await device.set("first-sheet", top);
  }
}
