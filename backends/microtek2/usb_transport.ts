/**
 * SCSI commands over three bulk endpoints. A command is its bare CDB, then its data, then one byte
 * of status. What a scanner does in the data phase of a command that it refuses is not known, so
 * a stall, silence, a short read and an early status are all taken as ways to say so.
 */

import { listUsbDevices, UsbDevice, UsbError, usbLocation } from "../../ffi/libusb.ts";
import type { UsbDeviceInfo, UsbFailure } from "../../ffi/libusb.ts";
import { ScanError, type Status } from "../../scan/status.ts";
import { ContactLost, noAnswer } from "./transport.ts";
import type { Command, Limits, Reply, Transport } from "./transport.ts";

/** Microtek's own driver reads no more at once, and the X6USB locks up on long reads. */
const MAX_READ = 64 * 1024;

/** How long to wait for a status that may never come, or has come already. */
const GRACE_MS = 1000;

const REQUEST_SENSE = 0x03, SENSE_BYTES = 18;
const READ_IMAGE = [0x28, 0, 0, 0];

/** The byte is half the SCSI status, but 8 can only mean busy as well. */
const STATUS_BYTES: Readonly<Record<number, Reply["status"]>> = { 0: "good", 4: "busy", 8: "busy" };

const STATUS_OF: Partial<Record<UsbFailure, Status>> = {
  "no-library": "unsupported",
  "no-usb": "unsupported",
  "access": "access-denied",
  "busy": "busy",
  "no-memory": "no-memory",
};

interface Pipes {
  readonly interfaceNumber: number;
  readonly out: number;
  readonly reply: number;
  readonly image: number;
}

function pipesOf({ configurations }: UsbDeviceInfo): Pipes {
  const { number = 0, endpoints = [] } = configurations[0]?.interfaces[0] ?? {};
  const [outs, ins] = ["out", "in"].map((wanted) =>
    endpoints.filter(({ type, direction }) => type === "bulk" && direction === wanted)
      .map(({ address }) => address)
  );
  if (endpoints.length !== 3 || outs.length !== 1 || ins.length !== 2) {
    throw new ScanError("invalid", "the USB device lacks a Microtek scanner's three endpoints");
  }
  return { interfaceNumber: number, out: outs[0], reply: ins[0], image: ins[1] };
}

function isFailure(error: unknown, ...failures: UsbFailure[]): error is UsbError {
  return error instanceof UsbError && failures.includes(error.failure);
}

class UsbTransport implements Transport {
  readonly bufferSize: number;

  constructor(
    private readonly device: UsbDevice,
    private readonly pipes: Pipes,
    private readonly limits: Limits,
  ) {
    this.bufferSize = Math.min(limits.bufferSize, MAX_READ);
  }

  async execute(command: Command): Promise<Reply> {
    try {
      const reply = await this.#exchange(command);
      if (reply.status !== "check") return reply;
      const cdb = Uint8Array.of(REQUEST_SENSE, 0, 0, 0, SENSE_BYTES, 0);
      const data = new Uint8Array(SENSE_BYTES);
      const { transferred } = await this.#exchange({ cdb, data, direction: "in" });
      return { ...reply, sense: data.subarray(0, transferred) };
    } catch (error) {
      if (!(error instanceof UsbError)) throw error;
      // Host and scanner no longer agree on the phase, and only a reset mends that.
      if (error.failure !== "no-device") await this.device.reset().catch(() => {});
      if (error.failure === "timeout") throw noAnswer(this.limits);
      throw new ContactLost(error.message, { cause: error });
    }
  }

  close(): Promise<void> {
    return this.device.close();
  }

  async #exchange(command: Command): Promise<Reply> {
    const { cdb, data, direction } = command, { out, reply, image } = this.pipes;
    await this.device.write(out, cdb, this.limits);
    const isImage = READ_IMAGE.every((byte, i) => cdb[i] === byte);
    const endpoint = direction === "out" ? out : isImage ? image : reply;
    let transferred = 0, timeoutMs = this.limits.timeoutMs;
    try {
      transferred = await this.#moveData(endpoint, command);
    } catch (error) {
      if (isFailure(error, "stall")) await this.device.clearHalt(endpoint);
      else if (isFailure(error, "timeout")) timeoutMs = GRACE_MS;
      else throw error;
    }
    const mayBeStatus = endpoint === reply && transferred === 1 && data.length > 1;
    const status = new Uint8Array(1);
    try {
      const wait = { timeoutMs: mayBeStatus ? GRACE_MS : timeoutMs };
      if (await this.device.read(reply, status, wait) === 0) throw new UsbError("io");
    } catch (error) {
      if (!mayBeStatus || !isFailure(error, "timeout")) throw error;
      [status[0], transferred] = [data[0], 0];
    }
    return { status: STATUS_BYTES[status[0]] ?? "check", transferred };
  }

  async #moveData(endpoint: number, { data, direction }: Command): Promise<number> {
    if (data.length === 0) return 0;
    if (direction === "in") return await this.device.read(endpoint, data, this.limits);
    await this.device.write(endpoint, data, this.limits);
    return data.length;
  }
}

/** Opens the device at a location such as `001:004`, if `isScanner` accepts its ids. */
export async function openUsb(
  location: string,
  isScanner: (info: UsbDeviceInfo) => boolean,
  limits: Limits,
): Promise<Transport> {
  let device: UsbDevice | undefined;
  try {
    const info = listUsbDevices().find((each) => usbLocation(each) === location);
    if (!info) throw new ScanError("invalid", `there is no USB device at ${location}`);
    if (!isScanner(info)) {
      throw new ScanError("invalid", `the USB device at ${location} is no known Microtek scanner`);
    }
    const pipes = pipesOf(info);
    device = UsbDevice.open(info);
    await device.claim(pipes.interfaceNumber);
    return new UsbTransport(device, pipes, limits);
  } catch (error) {
    await device?.close();
    if (!(error instanceof UsbError)) throw error;
    throw new ScanError(STATUS_OF[error.failure] ?? "io-error", error.message, { cause: error });
  }
}
