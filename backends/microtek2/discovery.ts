/** Which devices microtek2.conf means, and how each is reached. */

import type { BackendContext } from "../backend.ts";
import { type Configuration, type Entry, matches, parseConfig } from "./config.ts";
import type { Selector, Tuning } from "./config.ts";
import { type Identity, USB_IDS } from "./models.ts";
import type { Link } from "./scanner.ts";
import { openSg } from "./sg_transport.ts";
import { type ScsiDevice, scsiDevices, usbIds } from "./sysfs.ts";
import { type Limits, limitsFromEnvironment } from "./transport.ts";

const USB_PREFIX = "libusb:";

interface UsbIds {
  readonly vendorId: number;
  readonly productId: number;
}

const sameIds = (a: UsbIds, b: UsbIds) => a.vendorId === b.vendorId && a.productId === b.productId;

function isKnown({ vendorId, productId }: UsbIds): boolean {
  return USB_IDS.some(([vendor, product]) => vendor === vendorId && product === productId);
}

/**
 * A `scsi` line finds USB scanners too, as it does in SANE by way of the kernel's module. Their
 * names can be compared only once they have been asked for them.
 */
function selectsUsb(selector: Selector, ids: UsbIds, identity?: Identity): boolean {
  if (selector.kind !== "scsi") return selector.kind === "usb" && sameIds(selector, ids);
  const { pattern } = selector;
  const { vendor = pattern.vendor ?? "", product: model = pattern.model ?? "" } = identity ?? {};
  return isKnown(ids) && matches(pattern, { vendor, model, type: "Scanner", address: [] });
}

const resolved = (id: string) => id.startsWith(USB_PREFIX) ? id : Deno.realPath(id).catch(() => id);

export class Discovery {
  #usb?: Promise<Map<string, UsbIds>>;

  private constructor(
    private readonly context: BackendContext,
    private readonly config: Configuration,
    private readonly limits: Limits,
    private readonly scsi: readonly ScsiDevice[],
  ) {}

  static async load(context: BackendContext): Promise<Discovery> {
    const lines = await context.config.lines("microtek2.conf") ?? [];
    const config = parseConfig(lines, (warning) => context.debug(0, warning));
    const limits = limitsFromEnvironment(context.timeoutMs);
    return new Discovery(context, config, limits, await scsiDevices());
  }

  get global(): Tuning {
    return this.config.global;
  }

  /** The devices that are worth asking what they are, each by the first of its names. */
  async candidates(): Promise<string[]> {
    const names = new Map<string, string>();
    for (const { selector } of this.config.entries) {
      for (const id of await this.#selected(selector)) {
        const real = await resolved(id);
        if (!names.has(real)) names.set(real, id);
      }
    }
    return [...names.values()];
  }

  /** The entry whose options apply: one that names the device, or else the first that matches it. */
  async entryFor(id: string, identity: Identity): Promise<Entry | undefined> {
    const real = await resolved(id), { entries } = this.config;
    for (const entry of entries) {
      const { selector } = entry;
      if (selector.kind === "name" && await resolved(selector.name) === real) return entry;
    }
    const scsi = this.scsi.find(({ path }) => path === real);
    const location = id.startsWith(USB_PREFIX) ? id.slice(USB_PREFIX.length) : scsi?.usbLocation;
    const ids = location && (await this.#usbDevices()).get(location);
    return entries.find(({ selector }) =>
      scsi && selector.kind === "scsi"
        ? matches(selector.pattern, scsi)
        : ids && selectsUsb(selector, ids, identity)
    );
  }

  link(id: string): Link {
    const { debug } = this.context;
    const isOn = (variable: string) => Number(Deno.env.get(variable)) > 0;
    return {
      open: async () => {
        if (!id.startsWith(USB_PREFIX)) return openSg(id, this.limits);
        const { openUsb } = await import("./usb_transport.ts");
        return openUsb(id.slice(USB_PREFIX.length), (ids) => this.#isScanner(ids), this.limits);
      },
      dump: this.global.dump,
      log: isOn("SANE_DEBUG_MICROTEK2") ? (message) => debug(1, message) : undefined,
      trace: isOn("SANE_DEBUG_SANEI_SCSI") ? (message) => debug(0, message) : undefined,
    };
  }

  #isScanner(ids: UsbIds): boolean {
    return isKnown(ids) ||
      this.config.entries.some(({ selector }) => selector.kind === "usb" && sameIds(selector, ids));
  }

  async #selected(selector: Selector): Promise<string[]> {
    if (selector.kind === "name") return [selector.name];
    // Disks and the like are not opened, however wide the pattern.
    const ids = this.scsi.filter((device) =>
      device.type === "Scanner" && selector.kind === "scsi" && matches(selector.pattern, device)
    ).map(({ path }) => path);
    for (const [location, usb] of await this.#usbDevices()) {
      if (!selectsUsb(selector, usb)) continue;
      // Where the kernel's module has the scanner, it is left to it: it may be in use.
      const bound = this.scsi.find(({ usbLocation }) => usbLocation === location);
      if (!bound) ids.push(USB_PREFIX + location);
      else if (selector.kind === "usb") ids.push(bound.path);
    }
    return ids;
  }

  /** By location. libusb is loaded only if a scanner seems to be plugged in. */
  #usbDevices(): Promise<Map<string, UsbIds>> {
    return this.#usb ??= (async () => {
      const isLinux = Deno.build.os === "linux";
      if (isLinux && !(await usbIds()).some((ids) => this.#isScanner(ids))) return new Map();
      const { listUsbDevices, UsbError, usbLocation } = await import("../../ffi/libusb.ts");
      try {
        return new Map(listUsbDevices().map((info) => [usbLocation(info), info]));
      } catch (error) {
        if (!(error instanceof UsbError)) throw error;
        if (isLinux) this.context.warn(error.message);
        else this.context.debug(1, error.message);
        return new Map();
      }
    })();
  }
}
