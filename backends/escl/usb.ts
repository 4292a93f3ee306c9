/** Finding and opening the USB devices that speak IPP over USB. */

import { listUsbDevices, UsbDevice, type UsbDeviceInfo, UsbError } from "../../ffi/libusb.ts";
import { type UsbInterface, usbLocation } from "../../ffi/libusb.ts";
import { ScanError } from "../../scan/status.ts";
import { pause } from "../../scan/waiting.ts";
import { asIdPart, printable } from "../discovery/names.ts";
import type { Transport } from "../driverless/http.ts";
import { type UsbQuirks, usbQuirksOf } from "./quirks.ts";
import { asScanError, type Channel, UsbTransport } from "./usb_transport.ts";

const HP = 0x03f0;
/** One for the page and one to cancel it with. A device that has fewer is not taken for IPP over USB. */
const CHANNELS = 2;
const STRING_MS = 2000;
const SETTLE_MS = 250;
/** The optional descriptor that says what a device does. */
const DEVICE_INFO = { request: { type: 0x80, request: 6, value: 0x2100 }, length: 10, bits: 6 };
const SCANS = 2;

export interface UsbScanner {
  /** `usb:VENDOR:PRODUCT:SERIAL`, which stays the same from port to port. */
  readonly id: string;
  /** The strings are empty where they cannot be read. */
  readonly manufacturer: string;
  readonly product: string;
  readonly serial: string;
  readonly quirks: UsbQuirks;
  readonly info: UsbDeviceInfo;
}

function modelId({ vendorId, productId }: UsbDeviceInfo): string {
  return [vendorId, productId].map((id) => id.toString(16).padStart(4, "0")).join(":");
}

function channelOf(setting: UsbInterface, vendorId: number): Channel | undefined {
  const { number, alternate, endpoints } = setting;
  const kind = `${setting.class}/${setting.subclass}/${setting.protocol}`;
  if (kind !== "7/1/4" && !(kind === "255/9/1" && vendorId === HP)) return undefined;
  const [input, output] = ["in", "out"].map((way) =>
    endpoints.find(({ type, direction }) => type === "bulk" && direction === way)?.address
  );
  return input && output ? { number, alternate, input, output } : undefined;
}

/** The first configuration that has enough interfaces for IPP over USB, and those interfaces. */
function layoutOf({ configurations, vendorId }: UsbDeviceInfo) {
  return configurations.map(({ value, interfaces }) => {
    const all = interfaces.flatMap((setting) => channelOf(setting, vendorId) ?? []);
    const channels = all.filter((one, i) => all.findIndex((c) => c.number === one.number) === i);
    return { value, channels };
  }).find(({ channels }) => channels.length >= CHANNELS);
}

async function claimsToScan(usb: UsbDevice): Promise<boolean> {
  const data = new Uint8Array(255);
  const length = await usb.control({ ...DEVICE_INFO.request, data }, STRING_MS).catch(() => 0);
  const bits = new DataView(data.buffer).getUint16(DEVICE_INFO.bits, true);
  return length < DEVICE_INFO.length || bits === 0 || (bits & SCANS) !== 0;
}

/** A device that may not be opened is still described, so that opening it can say what to do. */
async function describe(info: UsbDeviceInfo): Promise<UsbScanner> {
  const id = modelId(info), strings = { manufacturer: "", product: "", serial: "" };
  let usb: UsbDevice | undefined, scans = true;
  const readStrings = async (usb: UsbDevice) => {
    for (const key of ["manufacturer", "product", "serial"] as const) {
      strings[key] = printable(await usb.string(info.stringIndexes[key], STRING_MS) ?? "");
    }
  };
  try {
    usb = UsbDevice.open(info);
    await readStrings(usb).catch(async (error) => {
      if (usbQuirksOf({ id, name: "" }).reset !== "device") throw error;
      await usb!.reset();
      await readStrings(usb!);
    });
    scans = await claimsToScan(usb);
  } catch (error) {
    if (!(error instanceof UsbError)) throw error;
  } finally {
    await usb?.close();
  }
  const quirks = usbQuirksOf({ id, name: `${strings.manufacturer} ${strings.product}` });
  return {
    id: `usb:${id}${strings.serial && `:${asIdPart(strings.serial)}`}`,
    ...strings,
    quirks: scans ? quirks : { ...quirks, cannotScan: true },
    info,
  };
}

function candidates(): UsbDeviceInfo[] {
  try {
    return listUsbDevices().filter(layoutOf);
  } catch (error) {
    throw asScanError(error);
  }
}

/** Claims nothing, so it disturbs no job. Twins with no serial number go by their place on the bus. */
export async function findUsbScanners(): Promise<UsbScanner[]> {
  const found = await Promise.all(candidates().map(describe));
  return found.filter(({ quirks }) => !quirks.cannotScan).map((scanner) => {
    const hasTwin = found.some((other) => other !== scanner && other.id === scanner.id);
    return hasTwin ? { ...scanner, id: `usb:${usbLocation(scanner.info)}` } : scanner;
  }).sort((a, b) => a.id < b.id ? -1 : 1);
}

async function findUsbScanner(id: string): Promise<UsbScanner> {
  let unnamed: UsbScanner | undefined;
  for (const info of candidates()) {
    const model = `usb:${modelId(info)}`;
    const isEnough = ["usb", model, `usb:${usbLocation(info)}`].includes(id);
    if (!isEnough && !id.startsWith(`${model}:`)) continue;
    const scanner = await describe(info);
    if (id === "usb" && scanner.quirks.cannotScan) continue;
    if (isEnough || scanner.id === id) return scanner;
    if (!scanner.serial) unnamed = scanner;
  }
  // If it is closed to us, that is the thing to report.
  if (unnamed) await UsbDevice.open(unnamed.info).close();
  throw new ScanError("invalid", "no such scanner is connected by USB; -L lists them");
}

/** Opens `usb` (the first), `usb:VENDOR:PRODUCT[:SERIAL]` or `usb:BUS:ADDRESS`. */
export async function connectUsb(id: string, timeoutMs: number): Promise<Transport> {
  let usb: UsbDevice | undefined;
  try {
    const { info, quirks } = await findUsbScanner(id), layout = layoutOf(info)!;
    if (quirks.cannotScan) throw new ScanError("unsupported", "it does not scan by IPP over USB");
    const channels = layout.channels.slice(0, quirks.maxInterfaces ?? CHANNELS);
    usb = UsbDevice.open(info);
    await usb.configure(layout.value);
    if (info.configurations.length > 1) await pause(SETTLE_MS);
    for (const { number } of channels) await usb.claim(number);
    // Only now is it certain that no other program is in the middle of a job.
    if (quirks.reset === "device") await usb.reset();
    for (const { number, alternate } of channels) await usb.selectAlternate(number, alternate);
    return new UsbTransport(usb, channels, quirks, timeoutMs);
  } catch (error) {
    await usb?.close();
    throw asScanError(error);
  }
}
