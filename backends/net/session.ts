/** One client of the saned server, from its greeting until it hangs up. */

import { STATUS } from "../../ffi/libsane_types.ts";
import type { Device, DeviceInfo } from "../../scan/device.ts";
import { hasStatus, ScanError, STATUSES } from "../../scan/status.ts";
import { within } from "../../scan/waiting.ts";
import { rawParametersOf } from "../sane/descriptor.ts";
import { statusCodeOf } from "./image_channel.ts";
import * as sane from "./protocol.ts";
import { SharedDevice, type SharingOptions } from "./shared_device.ts";
import type { Socket } from "./socket.ts";
import { WireError, word } from "./wire.ts";

/** A front end may sit open between scans. saned waits as long. */
const IDLE_MS = 3_600_000;

const GOOD = { status: STATUS.good, resource: null };

export interface Offer extends SharingOptions {
  /** The one device on offer. */
  readonly info: DeviceInfo;
  /** Called when a client opens the device. It is closed when that client is done or gone. */
  openDevice(): Promise<Device>;
}

export class Session {
  #open?: SharedDevice;
  /** Changes with each opening, so that a closed handle stays closed. */
  #handle = -1;

  constructor(private readonly socket: Socket, private readonly offer: Offer) {}

  /** Serves the client, and releases the device however that ends. */
  async run(): Promise<void> {
    const { reader } = this.socket, { timeoutMs } = this.offer;
    try {
      if (!await within(timeoutMs, reader.hasMore()) || !await this.#greet()) return;
      while (await within(IDLE_MS, reader.hasMore())) {
        const code = await within(timeoutMs, reader.message(word));
        if (code === sane.EXIT.code) break;
        await this.#dispatch(code);
      }
    } catch (error) {
      this.#report(error);
    } finally {
      this.socket.close();
      await this.#open?.close().catch((error) => this.#report(error));
    }
  }

  /** Makes `run` end soon, even while the device is starting a scan. */
  stop(): void {
    this.socket.close();
    this.#open?.cancel().catch((error) => this.#report(error));
  }

  async #greet(): Promise<boolean> {
    if (await within(this.offer.timeoutMs, this.socket.reader.message(word)) !== sane.INIT.code) {
      throw new WireError("the client does not speak the saned protocol");
    }
    const { status } = await this.#serve(sane.INIT, ({ version }) => ({
      status: STATUSES.indexOf(sane.isSupportedVersion(version) ? "good" : "unsupported"),
      version: sane.VERSION,
    }));
    return status === STATUS.good;
  }

  #dispatch(code: number): Promise<unknown> {
    switch (code) {
      case sane.GET_DEVICES.code:
        return this.#serve(sane.GET_DEVICES, () => ({ ...GOOD, devices: [this.offer.info] }));
      case sane.OPEN.code:
        return this.#serve(
          sane.OPEN,
          async ({ name }) => ({ ...GOOD, handle: await this.#openDevice(name) }),
          (status) => ({ ...GOOD, status, handle: 0 }),
        );
      case sane.CLOSE.code:
        return this.#serve(sane.CLOSE, async (request) => {
          const device = this.#device(request);
          this.#open = undefined;
          return await device.close().then(() => 0);
        }, () => 0);
      case sane.GET_OPTION_DESCRIPTORS.code:
        return this.#serve(
          sane.GET_OPTION_DESCRIPTORS,
          (request) => this.#device(request).descriptors(),
          () => [],
        );
      case sane.CONTROL_OPTION.code:
        return this.#serve(
          sane.CONTROL_OPTION,
          async (request) => ({ ...GOOD, ...await this.#device(request).control(request) }),
          (status) => ({ ...GOOD, status, info: 0, result: sane.NO_VALUE }),
        );
      case sane.GET_PARAMETERS.code:
        return this.#serve(
          sane.GET_PARAMETERS,
          async (request) => ({
            ...GOOD,
            parameters: rawParametersOf(await this.#device(request).parameters()),
          }),
          (status) => ({ status, parameters: [0, 0, 0, 0, 0, 0] as const }),
        );
      case sane.START.code: {
        const reply = { ...GOOD, port: 0, byteOrder: sane.BYTE_ORDER.little };
        return this.#serve(
          sane.START,
          async (request) => ({ ...reply, port: await this.#device(request).start() }),
          (status) => ({ ...reply, status }),
        );
      }
      case sane.CANCEL.code:
        return this.#serve(
          sane.CANCEL,
          (request) => this.#device(request).cancel().then(() => 0),
          () => 0,
        );
      case sane.AUTHORIZE.code:
        return this.#serve(sane.AUTHORIZE, () => 0);
      default:
        throw new WireError(`the client asked for the unknown procedure ${code}`);
    }
  }

  /** Reads a request and sends its answer, or else the refusal for the status of what was thrown. */
  async #serve<Request, Reply>(
    procedure: sane.Procedure<Request, Reply>,
    answer: (request: Request) => NoInfer<Reply> | Promise<NoInfer<Reply>>,
    refusal?: (status: number) => NoInfer<Reply>,
  ): Promise<Reply> {
    const { timeoutMs } = this.offer;
    const request = await within(timeoutMs, this.socket.reader.message(procedure.request));
    let reply: Reply;
    try {
      reply = await answer(request);
    } catch (error) {
      if (!refusal) throw error;
      if (!hasStatus(error, "no-docs")) this.#report(error);
      reply = refusal(statusCodeOf(error));
    }
    await within(timeoutMs, this.socket.send(procedure.reply.write(reply)));
    return reply;
  }

  /** The name is only compared. Nothing that a client sends picks a device or a file. */
  async #openDevice(name: string): Promise<number> {
    const offered = this.offer.info.name;
    if (!["", offered, offered.split(":")[0]].includes(name)) {
      throw new ScanError("invalid", `the client asked for a device other than ${offered}`);
    }
    if (this.#open) throw new ScanError("busy", "the client has the device open already");
    this.#open = new SharedDevice(await this.offer.openDevice(), this.socket, this.offer);
    return ++this.#handle;
  }

  #device({ handle }: { readonly handle: number }): SharedDevice {
    if (this.#open && handle === this.#handle) return this.#open;
    throw new ScanError("invalid", `the handle ${handle} is not open`);
  }

  #report(error: unknown): void {
    this.offer.onFailure?.(error, this.socket.remoteHost);
  }
}
