/**
 * USB devices through the system's libusb. Nothing here blocks the event loop while it waits for a
 * device, and transfers on different endpoints may overlap. Every failure is a `UsbError`.
 */

import {
  checked,
  describeDevice,
  failureOf,
  libusb,
  pointerFrom,
  type UsbDeviceInfo,
  UsbError,
  type UsbFailure,
} from "./libusb_binding.ts";

export { UsbError } from "./libusb_binding.ts";
export type {
  UsbConfiguration,
  UsbDeviceInfo,
  UsbEndpoint,
  UsbFailure,
  UsbInterface,
} from "./libusb_binding.ts";

export interface TransferOptions {
  /** How long to wait without a byte moving; may be Infinity. */
  readonly timeoutMs: number;
  /** Aborting fails the transfer as "cancelled". Bytes that had already arrived are lost. */
  readonly signal?: AbortSignal;
}

export interface ControlRequest {
  /** bmRequestType. With bit 7 set the device fills `data`; otherwise it is sent `data`. */
  readonly type: number;
  readonly request: number;
  readonly value?: number;
  readonly index?: number;
  readonly data?: Uint8Array;
}

/** Offsets in struct libusb_transfer. */
const TRANSFER = {
  size: 64,
  handle: 0,
  endpoint: 9,
  type: 10,
  timeout: 12,
  status: 16,
  length: 20,
  actualLength: 24,
  callback: 32,
  userData: 40,
  buffer: 48,
};
const BULK = 2;

/** By enum libusb_transfer_status. */
const TRANSFER_FAILURES: readonly (UsbFailure | undefined)[] = [
  undefined,
  "io",
  "timeout",
  "cancelled",
  "stall",
  "no-device",
  "overflow",
];

const GET_DESCRIPTOR = { type: 0x80, request: 6 };
const STRING_DESCRIPTOR = 0x300;

/** To libusb, 0 is no limit. */
function libusbTimeout(timeoutMs: number): number {
  return timeoutMs < 2 ** 31 ? Math.max(1, Math.ceil(timeoutMs)) : 0;
}

/** Sets the flag that a transfer points to. Never closed: another thread may still be inside it. */
const onDone = new Deno.UnsafeCallback({ parameters: ["pointer"], result: "void" }, (transfer) => {
  const flag = new Deno.UnsafePointerView(transfer!).getPointer(TRANSFER.userData);
  new Int32Array(Deno.UnsafePointerView.getArrayBuffer(flag!, 4))[0] = 1;
});

function newContext(): Deno.PointerValue {
  const { libusb_init } = libusb();
  try {
    return pointerFrom(libusb_init);
  } catch (cause) {
    throw new UsbError("no-usb", "this system gives no access to USB", { cause });
  }
}

/** The devices are valid only while `visit` runs. */
function withDevices<T>(context: Deno.PointerValue, visit: (all: Deno.PointerValue[]) => T): T {
  let count = 0;
  const list = pointerFrom((out) => count = Number(libusb().libusb_get_device_list(context, out)));
  try {
    const view = new Deno.UnsafePointerView(list!);
    return visit(Array.from({ length: count }, (_, i) => view.getPointer(8 * i)));
  } finally {
    libusb().libusb_free_device_list(list, 1);
  }
}

/**
 * The connected devices, which takes no permission and disturbs none of them. A system without USB
 * has none; one without libusb fails as "no-library", with a hint for a message.
 */
export function listUsbDevices(): UsbDeviceInfo[] {
  let context: Deno.PointerValue;
  try {
    context = newContext();
  } catch (error) {
    if (error instanceof UsbError && error.failure === "no-usb") return [];
    throw error;
  }
  try {
    return withDevices(context, (devices) => devices.map(describeDevice));
  } finally {
    libusb().libusb_exit(context);
  }
}

/** Bus and address as lsusb and /dev/bus/usb give them, such as `001:004`. */
export function usbLocation({ bus, address }: Pick<UsbDeviceInfo, "bus" | "address">): string {
  return [bus, address].map((number) => String(number).padStart(3, "0")).join(":");
}

export class UsbDevice {
  readonly #usb = libusb();
  readonly #claimed = new Set<number>();
  readonly #detached = new Set<number>();
  readonly #pending = new Set<Promise<unknown>>();
  readonly #closing = new AbortController();
  #closed?: Promise<void>;

  private constructor(
    readonly info: UsbDeviceInfo,
    private readonly context: Deno.PointerValue,
    private readonly handle: Deno.PointerValue,
  ) {}

  /** Opens a device that `listUsbDevices` gave. */
  static open(info: UsbDeviceInfo): UsbDevice {
    const usb = libusb(), context = newContext();
    try {
      return withDevices(context, (devices) => {
        const device = devices.find((each) =>
          usb.libusb_get_bus_number(each) === info.bus &&
          usb.libusb_get_device_address(each) === info.address
        );
        if (!device) throw new UsbError("no-device");
        return new UsbDevice(info, context, pointerFrom((out) => usb.libusb_open(device, out)));
      });
    } catch (error) {
      usb.libusb_exit(context);
      if (!(error instanceof UsbError) || error.failure !== "access") throw error;
      const node = `/dev/bus/usb/${usbLocation(info).replace(":", "/")}`;
      throw new UsbError("access", `no permission to read and write ${node}`);
    }
  }

  /** A string descriptor in the device's first language. Index 0 stands for no string. */
  async string(index: number, timeoutMs: number): Promise<string | undefined> {
    if (index === 0) return undefined;
    const data = new Uint8Array(255);
    await this.control({ ...GET_DESCRIPTOR, value: STRING_DESCRIPTOR, data }, timeoutMs);
    const request = { value: STRING_DESCRIPTOR | index, index: data[2] | data[3] << 8, data };
    const length = await this.control({ ...GET_DESCRIPTOR, ...request }, timeoutMs);
    return new TextDecoder("utf-16le").decode(data.subarray(2, Math.min(length, data[0]) & ~1));
  }

  /** Makes a control transfer and returns the number of data bytes moved. */
  control(request: ControlRequest, timeoutMs: number): Promise<number> {
    const { type, request: code, value = 0, index = 0, data = new Uint8Array(0) } = request;
    const setup = [type, code, value, index] as const, limit = libusbTimeout(timeoutMs);
    const buffer = data as Uint8Array<ArrayBuffer>;
    return this.#call(() =>
      this.#usb.libusb_control_transfer(this.handle, ...setup, buffer, data.length, limit)
    );
  }

  /** Selects a configuration, unless it is in force: selecting it again would reset the device. */
  async configure(value: number): Promise<void> {
    const current = new Int32Array(1);
    await this.#call(() => this.#usb.libusb_get_configuration(this.handle, current));
    if (current[0] === value) return;
    const inForce = this.info.configurations.find(({ value }) => value === current[0]);
    for (const { number } of inForce?.interfaces ?? []) await this.#detach(number);
    await this.#call(() => this.#usb.libusb_set_configuration(this.handle, value));
  }

  /** Takes an interface, from the kernel's driver if need be. `close` gives it back. */
  async claim(number: number): Promise<void> {
    await this.#detach(number);
    await this.#call(() => this.#usb.libusb_claim_interface(this.handle, number));
    this.#claimed.add(number);
  }

  async selectAlternate(number: number, alternate: number): Promise<void> {
    await this.#call(() =>
      this.#usb.libusb_set_interface_alt_setting(this.handle, number, alternate)
    );
  }

  /** Makes an endpoint usable after a "stall". */
  async clearHalt(endpoint: number): Promise<void> {
    await this.#call(() => this.#usb.libusb_clear_halt(this.handle, endpoint));
  }

  /** Resets the port. Fails as "not-found" if the device comes back as another. */
  async reset(): Promise<void> {
    await this.#call(() => this.#usb.libusb_reset_device(this.handle));
  }

  /**
   * One bulk transfer from the device. Returns how many bytes came, which is 0 for a zero-length
   * packet. Fails as "timeout" only if none came in time.
   */
  read(endpoint: number, buffer: Uint8Array, options: TransferOptions): Promise<number> {
    return this.#call(() => this.#transfer(endpoint, buffer, options));
  }

  /** Sends all the bytes to a bulk endpoint; as one transfer unless the device is too slow. */
  async write(endpoint: number, bytes: Uint8Array, options: TransferOptions): Promise<void> {
    let sent = 0;
    do {
      const count = await this.#call(() => this.#transfer(endpoint, bytes.subarray(sent), options));
      if (count === 0 && bytes.length > 0) throw new UsbError("io");
      sent += count;
    } while (sent < bytes.length);
  }

  /** Cancels the pending transfers and gives the device back. May be called more than once. */
  close(): Promise<void> {
    return this.#closed ??= this.#release();
  }

  async #release(): Promise<void> {
    this.#closing.abort();
    await Promise.allSettled(this.#pending);
    // These fail if the device was unplugged, and then there is nothing to give back.
    for (const n of this.#claimed) await this.#usb.libusb_release_interface(this.handle, n);
    for (const n of this.#detached) await this.#usb.libusb_attach_kernel_driver(this.handle, n);
    this.#usb.libusb_close(this.handle);
    this.#usb.libusb_exit(this.context);
  }

  async #detach(number: number): Promise<void> {
    // Systems that cannot tell answer with an error, and have no driver to detach.
    const isBound = () => Math.max(0, this.#usb.libusb_kernel_driver_active(this.handle, number));
    if (!await this.#call(isBound)) return;
    await this.#call(() => this.#usb.libusb_detach_kernel_driver(this.handle, number));
    this.#detached.add(number);
  }

  /** Every use of the handle goes through here, so that none outlives it. */
  async #call(use: () => number | Promise<number>): Promise<number> {
    if (this.#closing.signal.aborted) throw new UsbError("cancelled", "the USB device is closed");
    const result = Promise.resolve(use());
    this.#pending.add(result);
    try {
      return checked(await result);
    } finally {
      this.#pending.delete(result);
    }
  }

  /** Uses libusb's asynchronous interface, since only that can cancel a transfer. */
  async #transfer(endpoint: number, bytes: Uint8Array, options: TransferOptions): Promise<number> {
    const signal = AbortSignal.any([this.#closing.signal, options.signal ?? []].flat());
    if (signal.aborted) throw new UsbError("cancelled");
    const transfer = this.#usb.libusb_alloc_transfer(0), completed = new Int32Array(1);
    if (!transfer) throw new UsbError("no-memory");
    const cancel = () => this.#usb.libusb_cancel_transfer(transfer);
    const fields = new DataView(Deno.UnsafePointerView.getArrayBuffer(transfer, TRANSFER.size));
    const point = (offset: number, pointer: Deno.PointerValue) =>
      fields.setBigUint64(offset, Deno.UnsafePointer.value(pointer), true);
    point(TRANSFER.handle, this.handle);
    point(TRANSFER.callback, onDone.pointer);
    point(TRANSFER.userData, Deno.UnsafePointer.of(completed));
    point(TRANSFER.buffer, Deno.UnsafePointer.of(bytes as Uint8Array<ArrayBuffer>));
    fields.setUint8(TRANSFER.endpoint, endpoint);
    fields.setUint8(TRANSFER.type, BULK);
    fields.setUint32(TRANSFER.timeout, libusbTimeout(options.timeoutMs), true);
    fields.setInt32(TRANSFER.length, bytes.length, true);
    onDone.ref();
    try {
      const refusal = this.#usb.libusb_submit_transfer(transfer);
      if (refusal < 0) throw new UsbError(failureOf(refusal));
      signal.addEventListener("abort", cancel);
      while (!completed[0]) {
        const result = await this.#usb.libusb_handle_events_completed(this.context, completed);
        if (result < 0 && failureOf(result) !== "cancelled") cancel();
      }
      // Naming `bytes` here keeps them from being collected while libusb points at them.
      const count = Math.min(bytes.length, fields.getInt32(TRANSFER.actualLength, true));
      const failure = TRANSFER_FAILURES[fields.getInt32(TRANSFER.status, true)];
      if (failure && !(failure === "timeout" && count > 0)) throw new UsbError(failure);
      return count;
    } finally {
      signal.removeEventListener("abort", cancel);
      this.#usb.libusb_free_transfer(transfer);
      onDone.unref();
    }
  }
}
