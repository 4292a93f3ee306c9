/** Every scanner that the system's SANE drives: `sane:NAME`, or any name that is not platen's own. */

import type { RawDevice } from "../../ffi/libsane_types.ts";
import { type Config, configFolders } from "../../scan/config.ts";
import type { Device } from "../../scan/device.ts";
import { hasStatus, ScanError } from "../../scan/status.ts";
import { unlessAborted, within } from "../../scan/waiting.ts";
import type { BackendContext, ListedDevice } from "../backend.ts";
import { BACKENDS } from "../registry.ts";
import { SaneDevice } from "../sane/device.ts";
import { Bridge } from "./bridge.ts";
import { BridgeHandle } from "./handle.ts";

/** Drivers get this long to tidy up after listing, or after refusing to open. */
const EXIT_GRACE_MS = 2000;

/** sane-airscan finds the scanners that `escl` and `wsd` find, and calls them by announced name or by model. */
const AIRSCAN_NAME = /^airscan:[ew][\da-f]+:(.+)$/;

function isBuiltIn(deviceOrBackend: string): boolean {
  const [prefix] = deviceOrBackend.split(":", 1);
  return BACKENDS.some(({ name }) => name === prefix);
}

/** SANE_CONFIG_DIR for libsane. Its default folder is its own to know, so that is left unsaid. */
function configPath({ folders }: Config): string | undefined {
  const inherited = Deno.env.get("SANE_CONFIG_DIR");
  return folders.join(":") === configFolders(inherited).join(":") ? inherited : folders.join(":");
}

function startBridge(context: BackendContext, path: string | undefined): Bridge {
  return new Bridge(context, path === undefined ? {} : { SANE_CONFIG_DIR: path });
}

/** Lets the drivers release what they hold, unless the caller has given up, and ends the process. */
async function dismiss(bridge: Bridge, signal: AbortSignal): Promise<void> {
  if (!signal.aborted) await within(EXIT_GRACE_MS, bridge.ask({ call: "exit" })).catch(() => {});
  await bridge.kill();
}

/**
 * A configuration folder that enables only the drivers that platen lacks. Otherwise two drivers
 * would probe one scanner at the same time. Undefined where no temporary folder can be made.
 */
async function folderEnabling(backends: readonly string[]): Promise<string | undefined> {
  const folder = await Deno.makeTempDir({ prefix: "platen-sane-" }).catch(() => undefined);
  if (!folder) return undefined;
  try {
    await Deno.mkdir(`${folder}/dll.d`);
    await Deno.writeTextFile(`${folder}/dll.conf`, backends.map((name) => `${name}\n`).join(""));
    return folder;
  } catch {
    await Deno.remove(folder, { recursive: true });
  }
}

async function askForDevices(context: BackendContext, path?: string): Promise<RawDevice[]> {
  const bridge = startBridge(context, path);
  try {
    await unlessAborted(bridge.init(), context.signal);
    return await unlessAborted(bridge.call({ call: "devices" }), context.signal);
  } finally {
    await dismiss(bridge, context.signal);
  }
}

/** The devices of SANE's drivers, but for the drivers that platen has itself. */
export async function list(context: BackendContext): Promise<ListedDevice[]> {
  const enabled = await context.config.enabledBackends(), path = configPath(context.config);
  const folder = enabled && await folderEnabling(enabled.filter((name) => !isBuiltIn(name)));
  // The process may end as soon as the listing is given up, before any promise settles.
  const tidy = () => folder && Deno.removeSync(folder, { recursive: true });
  context.signal.addEventListener("abort", tidy);
  try {
    const devices = await askForDevices(context, folder ? `${folder}:${path ?? ""}` : path);
    return devices.filter(({ name }) => !isBuiltIn(name))
      .map((device) => {
        const announcedAs = AIRSCAN_NAME.exec(device.name)?.[1];
        return { ...device, announcedAs, marks: announcedAs ? [`model:${announcedAs}`] : [] };
      });
  } finally {
    context.signal.removeEventListener("abort", tidy);
    if (!context.signal.aborted) tidy();
  }
}

export function open(id: string, context: BackendContext): Promise<Device> {
  const name = isBuiltIn(id) || id === "" ? `sane:${id}` : id;
  return SaneDevice.open(name, async (signal) => {
    const bridge = startBridge(context, configPath(context.config));
    try {
      await unlessAborted(bridge.init(), signal);
      await unlessAborted(bridge.call({ call: "open", name: id }), signal);
      return new BridgeHandle(bridge);
    } catch (error) {
      await dismiss(bridge, signal);
      if (!hasStatus(error, "invalid")) throw error;
      throw new ScanError("invalid", "no driver knows this device; platen scan -L lists them");
    }
  }, context);
}
