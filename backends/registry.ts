/** Device names to backends. A backend is loaded only when it is listed or opened. */

import { PlatenError, UsageError } from "../base/errors.ts";
import { Config } from "../scan/config.ts";
import type { Device, DeviceInfo } from "../scan/device.ts";
import { ScanError } from "../scan/status.ts";
import { unlessAborted, withDeadline, within } from "../scan/waiting.ts";
import type { Authorize, BackendContext, BackendEntry, ListedDevice, Trace } from "./backend.ts";

/** Devices are listed in this order, and the first of them is the default. */
export const BACKENDS: readonly BackendEntry[] = [
  { name: "test", virtual: true, load: () => import("./test/backend.ts") },
  { name: "file", virtual: true, load: () => import("./file/backend.ts") },
  { name: "escl", traces: true, load: () => import("./escl/backend.ts") },
  { name: "wsd", listedWith: "escl", traces: true, load: () => import("./wsd/backend.ts") },
  { name: "microtek2", load: () => import("./microtek2/backend.ts") },
  { name: "net", load: () => import("./net/backend.ts") },
  { name: "sane", fallback: true, load: () => import("./libsane/backend.ts") },
];

/** Long enough for a lamp to warm up. */
export const DEFAULT_TIMEOUT_MS = 120_000;

export interface DeviceOptions {
  /** Gives up listing or opening. A scan takes a signal of its own. */
  readonly signal?: AbortSignal;
  /** How long any step may go without progress. Infinity waits for ever. */
  readonly timeoutMs?: number;
  /** Where to look for configuration, in place of SANE_CONFIG_DIR. */
  readonly configFolders?: readonly string[];
  readonly authorize?: Authorize;
  /** Refuses to send a password in the clear. */
  readonly md5Only?: boolean;
  /** Records the exchange with an eSCL or WSD scanner. */
  readonly trace?: Trace;
  /** Receives what SANE_DEBUG_<BACKEND> asks for. */
  onLog?(backend: string, message: string): void;
  /** Told of a backend that could not list its devices, or of a doubt about a scan. */
  onWarning?(message: string): void;
}

function debugLogger(name: string, { onLog }: DeviceOptions): BackendContext["debug"] {
  const wanted = Number(Deno.env.get(`SANE_DEBUG_${name.toUpperCase()}`)) || 0;
  return (level, message) => {
    if (level <= wanted) onLog?.(name, message);
  };
}

/** Runs a backend's `list` or `open` under the caller's signal and deadline. */
async function attempt<T>(
  entry: BackendEntry,
  options: DeviceOptions,
  work: (context: BackendContext) => Promise<T>,
): Promise<T> {
  const { timeoutMs = DEFAULT_TIMEOUT_MS, authorize, md5Only = false, trace } = options;
  const givenUp = new AbortController();
  const config = new Config(options.configFolders), debug = debugLogger(entry.name, options);
  debugLogger("dll", options)(3, `asking the ${entry.name} backend`);
  try {
    const { signal } = givenUp;
    const warn = (message: string) => options.onWarning?.(`${entry.name}: ${message}`);
    const result = work({ config, timeoutMs, signal, authorize, md5Only, trace, debug, warn });
    return await within(timeoutMs, unlessAborted(result, options.signal));
  } catch (error) {
    givenUp.abort();
    throw error;
  }
}

function marksOf({ announcedAs, marks = [] }: ListedDevice): readonly string[] {
  return announcedAs ? [`announced:${announcedAs}`, ...marks] : marks;
}

function eachOnce(lists: readonly (readonly ListedDevice[])[]): DeviceInfo[] {
  const devices = lists.flatMap((list, i) => {
    const taken = lists.slice(0, i).flat().flatMap(marksOf);
    return list.filter((device) => !marksOf(device).some((mark) => taken.includes(mark)));
  });
  return devices.filter(({ name }, i) => devices.findIndex((other) => other.name === name) === i)
    .map(({ announcedAs: _name, marks: _marks, ...info }) => info);
}

export class Registry {
  constructor(private readonly entries: readonly BackendEntry[]) {}

  async list(options: DeviceOptions = {}): Promise<DeviceInfo[]> {
    const enabled = await new Config(options.configFolders).enabledBackends();
    const lists = this.entries.filter((entry) => this.#isListed(entry, enabled)).map((entry) =>
      attempt(entry, options, async (context) => (await entry.load()).list(context))
        .catch((error) => {
          if (!(error instanceof PlatenError) || options.signal?.aborted) throw error;
          options.onWarning?.(`${entry.name}: ${error.message}`);
          return [];
        })
    );
    return eachOnce(await Promise.all(lists));
  }

  async defaultName(options: DeviceOptions = {}): Promise<string | undefined> {
    return Deno.env.get("SANE_DEFAULT_DEVICE") || (await this.list(options))[0]?.name;
  }

  async open(wanted?: string, options: DeviceOptions = {}): Promise<Device> {
    const name = wanted || await this.defaultName(options);
    if (!name) throw new ScanError("invalid", "no scanner was found");
    const [prefix] = name.split(":", 1);
    const owner = this.entries.find((entry) => entry.name === prefix);
    const entry = owner ?? this.entries.find(({ fallback }) => fallback);
    if (!entry) throw new ScanError("invalid", `there is no backend called "${prefix}"`);
    if (options.trace && !entry.traces) {
      throw new UsageError(`${name} cannot be traced: only escl: and wsd: devices can`);
    }

    const device = await attempt(entry, options, async (context) => {
      const backend = await entry.load();
      const idOf = (full: string) =>
        full.startsWith(`${entry.name}:`) ? full.slice(entry.name.length + 1) : full;
      const isBare = name === entry.name || name === `${entry.name}:`;
      const full = isBare ? (await backend.list(context))[0]?.name ?? "" : name;
      const device = await backend.open(idOf(full), context);
      if (context.signal.aborted) await device.close();
      return device;
    });
    return withDeadline(device, options.timeoutMs ?? DEFAULT_TIMEOUT_MS);
  }

  #isListed(
    { name, virtual, fallback, listedWith = name }: BackendEntry,
    enabled?: readonly string[],
  ): boolean {
    if (!enabled) return !virtual;
    const isForeign = (wanted: string) => !this.entries.some((entry) => entry.name === wanted);
    return enabled.includes(name) || enabled.includes(listedWith) ||
      (fallback === true && enabled.some(isForeign));
  }
}

export const registry: Registry = new Registry(BACKENDS);

/** The devices of every enabled backend. The backends are asked side by side. */
export function listDevices(options?: DeviceOptions): Promise<DeviceInfo[]> {
  return registry.list(options);
}

/**
 * Opens a device by its name, whether or not its backend is enabled. A bare backend name means that
 * backend's first device; no name means SANE_DEFAULT_DEVICE, or else the first device listed.
 */
export function openDevice(name?: string, options?: DeviceOptions): Promise<Device> {
  return registry.open(name, options);
}
