/** libusb 1.0's functions, failures and descriptors, as laid out on 64-bit little-endian hosts. */

import { openLibrary } from "./libraries.ts";
import { PlatenError } from "../base/errors.ts";

/** By libusb's error code, negated. */
const FAILURES = [
  ["other", "USB error"],
  ["io", "USB input/output error"],
  ["invalid", "invalid USB request"],
  ["access", "no permission to use the USB device"],
  ["no-device", "the USB device is not connected"],
  ["not-found", "no such USB interface or endpoint"],
  ["busy", "another program or driver holds the USB device"],
  ["timeout", "the USB device did not answer in time"],
  ["overflow", "the USB device sent more than was asked for"],
  ["stall", "the USB device refused the transfer"],
  ["cancelled", "the USB transfer was cancelled"],
  ["no-memory", "no memory for the USB transfer"],
  ["unsupported", "this system does not support the USB request"],
] as const;

/** "no-library" and "no-usb" say that this machine cannot do USB at all. */
export type UsbFailure = typeof FAILURES[number][0] | "no-library" | "no-usb";

/** The exit status is that of a scanner's I/O error. */
export class UsbError extends PlatenError {
  constructor(readonly failure: UsbFailure, message?: string, options?: ErrorOptions) {
    super(message ?? FAILURES.find(([name]) => name === failure)?.[1] ?? failure, 9, options);
  }
}

export function failureOf(code: number): UsbFailure {
  return (FAILURES[-code] ?? FAILURES[0])[0];
}

/** The result of a libusb call, unless it is an error code. */
export function checked(result: number): number {
  if (result < 0) throw new UsbError(failureOf(result));
  return result;
}

/** Calls that wait for the device run on another thread. */
const SYMBOLS = {
  libusb_init: { parameters: ["buffer"], result: "i32" },
  libusb_exit: { parameters: ["pointer"], result: "void" },
  libusb_get_device_list: { parameters: ["pointer", "buffer"], result: "isize" },
  libusb_free_device_list: { parameters: ["pointer", "i32"], result: "void" },
  libusb_get_bus_number: { parameters: ["pointer"], result: "u8" },
  libusb_get_device_address: { parameters: ["pointer"], result: "u8" },
  libusb_get_device_descriptor: { parameters: ["pointer", "buffer"], result: "i32" },
  libusb_get_config_descriptor: { parameters: ["pointer", "u8", "buffer"], result: "i32" },
  libusb_free_config_descriptor: { parameters: ["pointer"], result: "void" },
  libusb_open: { parameters: ["pointer", "buffer"], result: "i32" },
  libusb_close: { parameters: ["pointer"], result: "void" },
  libusb_kernel_driver_active: { parameters: ["pointer", "i32"], result: "i32" },
  libusb_claim_interface: { parameters: ["pointer", "i32"], result: "i32" },
  libusb_alloc_transfer: { parameters: ["i32"], result: "pointer" },
  libusb_submit_transfer: { parameters: ["pointer"], result: "i32" },
  libusb_cancel_transfer: { parameters: ["pointer"], result: "i32" },
  libusb_free_transfer: { parameters: ["pointer"], result: "void" },
  libusb_handle_events_completed: waiting("pointer", "buffer"),
  libusb_get_configuration: waiting("pointer", "buffer"),
  libusb_set_configuration: waiting("pointer", "i32"),
  libusb_detach_kernel_driver: waiting("pointer", "i32"),
  libusb_attach_kernel_driver: waiting("pointer", "i32"),
  libusb_release_interface: waiting("pointer", "i32"),
  libusb_set_interface_alt_setting: waiting("pointer", "i32", "i32"),
  libusb_clear_halt: waiting("pointer", "u8"),
  libusb_reset_device: waiting("pointer"),
  libusb_control_transfer: waiting("pointer", "u8", "u8", "u16", "u16", "buffer", "u16", "u32"),
} as const;

function waiting<const T extends readonly Deno.NativeType[]>(...parameters: T) {
  return { parameters, result: "i32", nonblocking: true } as const;
}

export type Libusb = Deno.DynamicLibrary<typeof SYMBOLS>["symbols"];

const FILE_NAMES: Readonly<Record<string, string>> = {
  darwin: "libusb-1.0.0.dylib",
  windows: "libusb-1.0.dll",
};

let loaded: Libusb | undefined;

/** The library, which stays loaded once it has been found. */
export function libusb(): Libusb {
  const file = FILE_NAMES[Deno.build.os] ?? "libusb-1.0.so.0";
  try {
    return loaded ??= openLibrary(file, SYMBOLS).symbols;
  } catch (cause) {
    // The library for Node says in its own words that it has no FFI.
    if (cause instanceof PlatenError) throw new UsbError("no-library", cause.message);
    const hint = `USB scanners need ${file}; on Debian and Ubuntu, install libusb-1.0-0`;
    throw new UsbError("no-library", hint, { cause });
  }
}

/** Makes a call that returns a pointer through its argument. */
export function pointerFrom(call: (out: BigUint64Array<ArrayBuffer>) => number): Deno.PointerValue {
  const out = new BigUint64Array(1);
  checked(call(out));
  return Deno.UnsafePointer.create(out[0]);
}

export interface UsbEndpoint {
  /** With the direction in bit 7, as transfers take it. */
  readonly address: number;
  readonly direction: "in" | "out";
  readonly type: typeof ENDPOINT_TYPES[number];
  readonly maxPacketSize: number;
}

/** One alternate setting of an interface. */
export interface UsbInterface {
  readonly number: number;
  readonly alternate: number;
  readonly class: number;
  readonly subclass: number;
  readonly protocol: number;
  readonly endpoints: readonly UsbEndpoint[];
  /** The class and vendor descriptors that follow the interface's own. */
  readonly extra: Uint8Array;
}

export interface UsbConfiguration {
  readonly value: number;
  /** Every alternate setting of every interface. */
  readonly interfaces: readonly UsbInterface[];
}

export interface UsbDeviceInfo {
  readonly bus: number;
  /** Changes whenever the device is plugged in. */
  readonly address: number;
  readonly vendorId: number;
  readonly productId: number;
  /** For `UsbDevice.string`. */
  readonly stringIndexes: Readonly<Record<"manufacturer" | "product" | "serial", number>>;
  readonly configurations: readonly UsbConfiguration[];
}

const ENDPOINT_TYPES = ["control", "isochronous", "bulk", "interrupt"] as const;

const DEVICE = { size: 18, vendor: 8, product: 10, strings: 14, configurations: 17 };
const CONFIGURATION = { count: 4, value: 5, interfaces: 16 };
const INTERFACE = { size: 16, alternates: 0, count: 8 };
const ALTERNATE = { size: 40, number: 2, setting: 3, count: 4, class: 5, endpoints: 16 };
const EXTRA = { bytes: 24, length: 32 };
const ENDPOINT = { size: 32, address: 2, attributes: 3, packetSize: 4 };

type View = Deno.UnsafePointerView;

function structs(array: Deno.PointerValue, count: number, size: number): View[] {
  const at = (i: number) =>
    new Deno.UnsafePointerView(Deno.UnsafePointer.offset(array!, i * size)!);
  return array ? Array.from({ length: count }, (_, i) => at(i)) : [];
}

function readEndpoint(view: View): UsbEndpoint {
  const address = view.getUint8(ENDPOINT.address);
  return {
    address,
    direction: address & 0x80 ? "in" : "out",
    type: ENDPOINT_TYPES[view.getUint8(ENDPOINT.attributes) & 3],
    maxPacketSize: view.getUint16(ENDPOINT.packetSize) & 0x7ff,
  };
}

function readAlternate(view: View): UsbInterface {
  const extra = new Uint8Array(view.getInt32(EXTRA.length));
  if (extra.length > 0) Deno.UnsafePointerView.copyInto(view.getPointer(EXTRA.bytes)!, extra);
  const count = view.getUint8(ALTERNATE.count);
  return {
    number: view.getUint8(ALTERNATE.number),
    alternate: view.getUint8(ALTERNATE.setting),
    class: view.getUint8(ALTERNATE.class),
    subclass: view.getUint8(ALTERNATE.class + 1),
    protocol: view.getUint8(ALTERNATE.class + 2),
    endpoints: structs(view.getPointer(ALTERNATE.endpoints), count, ENDPOINT.size)
      .map(readEndpoint),
    extra,
  };
}

/** Nothing if the descriptor is malformed: one odd device must not hide the others. */
function readConfiguration(device: Deno.PointerValue, index: number): UsbConfiguration[] {
  const out = new BigUint64Array(1);
  if (libusb().libusb_get_config_descriptor(device, index, out) < 0) return [];
  const view = new Deno.UnsafePointerView(Deno.UnsafePointer.create(out[0])!);
  const count = view.getUint8(CONFIGURATION.count), value = view.getUint8(CONFIGURATION.value);
  const interfaces = structs(view.getPointer(CONFIGURATION.interfaces), count, INTERFACE.size)
    .flatMap((each) =>
      structs(each.getPointer(INTERFACE.alternates), each.getInt32(INTERFACE.count), ALTERNATE.size)
    )
    .map(readAlternate);
  libusb().libusb_free_config_descriptor(view.pointer);
  return [{ value, interfaces }];
}

/** What the system already knows of a device. Nothing is sent to it. */
export function describeDevice(device: Deno.PointerValue): UsbDeviceInfo {
  const bytes = new Uint8Array(DEVICE.size), view = new DataView(bytes.buffer);
  checked(libusb().libusb_get_device_descriptor(device, bytes));
  const [manufacturer, product, serial] = bytes.subarray(DEVICE.strings);
  return {
    bus: libusb().libusb_get_bus_number(device),
    address: libusb().libusb_get_device_address(device),
    vendorId: view.getUint16(DEVICE.vendor, true),
    productId: view.getUint16(DEVICE.product, true),
    stringIndexes: { manufacturer, product, serial },
    configurations: Array.from({ length: bytes[DEVICE.configurations] })
      .flatMap((_, index) => readConfiguration(device, index)),
  };
}
