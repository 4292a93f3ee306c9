/** `platen test-backend`: holds a device to SANE's rules, or serves it. */

import { UsageError } from "../base/errors.ts";
import { writeStdout } from "../base/files.ts";
import { checkDevice } from "../scan/conformance.ts";
import type { Invocation } from "./commands.ts";
import { type CommandSpec, formatHelp } from "./flags.ts";
import { parseOwnFlags } from "./device/command_line.ts";
import { applySettings } from "./device/settings.ts";
import { withDevice } from "./device/devices.ts";
import { DEVICE_FLAG, TIMEOUT_FLAG } from "./device/flags.ts";
import { Voice } from "./voice.ts";

export const SPEC: CommandSpec = {
  name: "test-backend",
  usage: ["[check] [-d DEVICE] [DEVICE-OPTION...]", "serve [OPTION...]"],
  description:
    "Tries a device's options, reads, cancelling and restarting against SANE's rules.\n" +
    "It starts five scans. The exit status is 1 if a rule is broken.",
  flags: [
    { ...DEVICE_FLAG, help: "the device to check (default test)" },
    TIMEOUT_FLAG,
    { name: "help", short: "h", help: "print this help" },
  ],
  examples: [
    ["platen test-backend", "check the built-in test device"],
    ["platen test-backend check -d file:page.png --mode Gray", "check a device as it is set"],
    ["platen test-backend serve --help", "how to offer a device as a saned or eSCL scanner"],
  ],
};

export async function loadActions(): Promise<readonly CommandSpec[]> {
  return [(await import("./test_backend_serve.ts")).SPEC];
}

async function check(args: readonly string[]): Promise<number> {
  const flags = parseOwnFlags(SPEC.flags, args), voice = new Voice(undefined);
  if (flags.has("help")) {
    writeStdout(`${formatHelp(SPEC)}\n`);
    return 0;
  }
  return await withDevice(flags, voice, async ({ device, signal }) => {
    await applySettings(device, SPEC, args, voice);
    const counts = { pass: 0, fail: 0, skip: 0 };
    for await (const { rule, outcome, reason } of checkDevice(device, { signal })) {
      counts[outcome]++;
      writeStdout(`${outcome.toUpperCase()}  ${rule}${reason ? `: ${reason}` : ""}\n`);
    }
    const { pass, fail, skip } = counts;
    writeStdout(`${device.name}: ${pass} passed, ${fail} failed, ${skip} skipped\n`);
    return fail > 0 ? 1 : 0;
  }, "test");
}

export function run({ args }: Invocation): Promise<number> {
  const [action = "-", ...rest] = args;
  if (action.startsWith("-")) return check(args);
  if (action === "check") return check(rest);
  if (action === "serve") return import("./test_backend_serve.ts").then(({ serve }) => serve(rest));
  throw new UsageError(`test-backend has no action "${action}"; see --help`);
}
