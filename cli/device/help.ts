/** `--help` of `scan` and `adf`: the fixed flags, then the options of the device as it is set. */

import { listDevices } from "../../backends/registry.ts";
import { writeStdout } from "../../base/files.ts";
import { type Arguments, type CommandSpec, formatHelp } from "../flags.ts";
import { applySettings } from "./settings.ts";
import { deviceOptions, NoDeviceError, withDevice } from "./devices.ts";
import { listOptions } from "./option_listing.ts";
import type { Voice } from "../voice.ts";

export async function printHelp(
  spec: CommandSpec,
  args: readonly string[],
  flags: Arguments,
  voice: Voice,
): Promise<void> {
  const command = voice.commandName(spec);
  writeStdout(`${formatHelp(spec).replaceAll(`platen ${spec.name}`, command)}\n`);

  // Searching for scanners takes seconds, which only the old tools spend on their help.
  if (voice.standsIn || flags.has("device-name") || Deno.env.get("SANE_DEFAULT_DEVICE")) {
    await withDevice(flags, voice, async ({ device, name }) => {
      await applySettings(device, spec, args, voice);
      const options = await listOptions(device, { all: false, asScanimage: voice.standsIn });
      writeStdout(`\nOptions specific to device \`${name}':\n${options}`);
    }).catch((error) => {
      if (!(error instanceof NoDeviceError)) throw error;
    });
  }
  writeStdout(`\nType \`\`${command} --help -d DEVICE'' to see the options of DEVICE.\n`);
  if (!voice.standsIn) return;
  const names = (await listDevices(deviceOptions(flags, voice))).map(({ name }) => name);
  writeStdout(`\nList of available devices:\n    ${names.join(" ")}\n`);
}
