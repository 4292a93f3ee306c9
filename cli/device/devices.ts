/** Finding, listing and opening devices for a command. */

import { type DeviceOptions, listDevices, openDevice, registry } from "../../backends/registry.ts";
import { PlatenError } from "../../base/errors.ts";
import { writeStdout } from "../../base/files.ts";
import { exists } from "../../base/paths.ts";
import type { Device } from "../../scan/device.ts";
import { ScanError, statusText } from "../../scan/status.ts";
import type { Arguments } from "../flags.ts";
import { quoted } from "../suggestion.ts";
import { findCredentials } from "./credentials.ts";
import { interruptibly } from "../terminal.ts";
import type { Voice } from "../voice.ts";

export function deviceOptions(flags: Arguments, voice: Voice, signal?: AbortSignal): DeviceOptions {
  const seconds = flags.number("timeout", 0);
  return {
    signal,
    timeoutMs: seconds === 0 ? Infinity : seconds && seconds * 1000,
    md5Only: flags.has("accept-md5-only"),
    authorize: (resource) => findCredentials(resource, voice),
    onLog: (backend, message) => voice.say(`[${backend}] ${message}`),
    // Programs that call the old tools show any line that they do not know as an error.
    onWarning: (message) => voice.standsIn ? voice.detail(message) : voice.warn(message),
  };
}

const LISTING = "device `%d' is a %v %m %t%n";
const NONE_FOUND = `
No scanners were identified. Check that the scanner is on and connected, that you
may use it, and that dll.conf names its backend. \`-d test\` needs no hardware.
`;

/** Prints each device by a format with %d, %v, %m, %t, %i and %n, or else as -L does. */
export async function printDevices(flags: Arguments, voice: Voice, format?: string): Promise<void> {
  const devices = await listDevices(deviceOptions(flags, voice));
  const lines = devices.map(({ name, vendor, model, type }, index) => {
    const fields: Record<string, string> = { d: name, v: vendor, m: model, t: type, n: "\n" };
    return (format ?? LISTING).replace(/%(.)/gs, (found, letter) => {
      const field = letter === "i" ? String(index) : fields[letter];
      if (field === undefined && letter !== "%") voice.warn(`unknown format specifier ${found}`);
      return field ?? "%";
    });
  });
  writeStdout(devices.length === 0 && format === undefined ? NONE_FOUND : lines.join(""));
}

export interface Session {
  readonly device: Device;
  /** The device's name as it was asked for. */
  readonly name: string;
  /** Aborts on Ctrl-C. */
  readonly signal: AbortSignal;
}

/** No device was named, and none was found. */
export class NoDeviceError extends PlatenError {}

async function open(wanted: string | undefined, options: DeviceOptions, voice: Voice) {
  const name = wanted || await registry.defaultName(options);
  if (!name) {
    const advice = "no scanner was found; name one with -d, or try -d test or -d file:PATH";
    throw new NoDeviceError(voice.standsIn ? "no SANE devices found" : advice, 1);
  }
  try {
    return { name, device: await openDevice(name, options) };
  } catch (error) {
    if (!(error instanceof ScanError)) throw error;
    if (voice.standsIn) voice.detail(error.message);
    const cause = voice.standsIn ? statusText(error.status) : error.message;
    const isPath = !voice.standsIn && !name.includes(":") && exists(name);
    const hint = isPath ? `; to scan the pictures there, use -d ${quoted(`file:${name}`)}` : "";
    throw new ScanError(error.status, `open of device ${name} failed: ${cause}${hint}`, {
      cause: error,
    });
  }
}

/** Runs `work` on the device that -d names, or else on `fallback` or the default, and closes it. */
export function withDevice<T>(
  flags: Arguments,
  voice: Voice,
  work: (session: Session) => Promise<T>,
  fallback?: string,
): Promise<T> {
  return interruptibly(voice, async (signal) => {
    const saved = flags.text("settings");
    const wanted = flags.text("device-name") ??
      (saved === undefined ? fallback : (await import("./saved_settings.ts")).savedDevice(saved));
    const isTraced = flags.has("trace") || flags.has("trace-pictures");
    using trace = isTraced ? new (await import("./trace_file.ts")).TraceFile(flags) : undefined;
    const options = { ...deviceOptions(flags, voice, signal), trace };
    const { name, device } = await open(wanted, options, voice);
    try {
      return await work({ device, name, signal });
    } finally {
      await device.close().catch((error) => voice.detail(`closing ${name}: ${error.message}`));
    }
  });
}
