/** What Linux says of its SCSI and USB devices. Asking disturbs none of them. */

import type { ScsiIdentity } from "./config.ts";

export interface ScsiDevice extends ScsiIdentity {
  /** Such as /dev/sg2. */
  readonly path: string;
  /** Such as `001:004`, if it is a USB device that a kernel module presents as SCSI. */
  readonly usbLocation?: string;
}

/** By SCSI device type, in the words of /proc/scsi/scsi. */
const TYPES = [
  "Direct-Access",
  "Sequential-Access",
  "Printer",
  "Processor",
  "WORM",
  "CD-ROM",
  "Scanner",
  "Optical Device",
  "Medium Changer",
  "Communications",
];

/** Devices come and go while they are read, and other systems have no /sys: all that is "none". */
async function namesIn(folder: string): Promise<string[]> {
  const entries = await Array.fromAsync(Deno.readDir(folder)).catch(() => []);
  return entries.map(({ name }) => name).sort((a, b) =>
    a.localeCompare(b, "en", { numeric: true })
  );
}

function attributes(folder: string, ...names: string[]): Promise<string[]> {
  return Promise.all(
    names.map((name) =>
      Deno.readTextFile(`${folder}/${name}`).then((text) => text.replace(/\n$/, ""), () => "")
    ),
  );
}

async function usbAncestor(link: string): Promise<string | undefined> {
  const parts = (await Deno.realPath(link).catch(() => "")).split("/");
  const last = parts.findLastIndex((part) => /^\d+-[\d.]+$/.test(part));
  if (last < 0) return undefined;
  const numbers = await attributes(parts.slice(0, last + 1).join("/"), "busnum", "devnum");
  return numbers.map((number) => number.padStart(3, "0")).join(":");
}

/** The devices that have a generic device file, in the order of their addresses. */
export async function scsiDevices(): Promise<ScsiDevice[]> {
  const root = "/sys/bus/scsi/devices", devices: ScsiDevice[] = [];
  for (const name of (await namesIn(root)).filter((name) => /^\d+(:\d+){3}$/.test(name))) {
    const folder = `${root}/${name}`, [generic] = await namesIn(`${folder}/scsi_generic`);
    if (!generic) continue;
    const [vendor, model, type] = await attributes(folder, "vendor", "model", "type");
    devices.push({
      path: `/dev/${generic}`,
      vendor,
      model,
      type: TYPES[parseInt(type)] ?? "Unknown",
      address: name.split(":").map(Number),
      usbLocation: await usbAncestor(folder),
    });
  }
  return devices;
}

/** Vendor and product ids of what is plugged in, for when libusb cannot be asked. */
export async function usbIds(): Promise<{ vendorId: number; productId: number }[]> {
  const root = "/sys/bus/usb/devices";
  return await Promise.all((await namesIn(root)).map(async (name) => {
    const [vendor, product] = await attributes(`${root}/${name}`, "idVendor", "idProduct");
    return { vendorId: parseInt(vendor, 16), productId: parseInt(product, 16) };
  }));
}
