/** An open device as a saned client sees it: options by number, and frames sent as they come. */

import { ACTION, type Control, encodeText, TYPE } from "../../ffi/libsane_types.ts";
import type { Descriptor } from "../../ffi/libsane_types.ts";
import type { Device, FrameParameters } from "../../scan/device.ts";
import { endJob } from "../../scan/frame_reader.ts";
import { AUTO, type Option, type OptionValue } from "../../scan/option.ts";
import { hasStatus, ScanError } from "../../scan/status.ts";
import { within } from "../../scan/waiting.ts";
import { descriptorsOf, infoOf, rawValueOf, valueOf } from "../sane/descriptor.ts";
import { SerialQueue } from "../../base/serial_queue.ts";
import { ImageChannel } from "./image_channel.ts";
import type { TypedValue } from "./protocol.ts";
import type { Socket } from "./socket.ts";

/** A client that counts bytes may start again before the device has reported the frame's end. */
const LAST_READ_MS = 1000;

export interface SharingOptions {
  /** How long a client may take to send the rest of a request, or to take more of an image. */
  readonly timeoutMs: number;
  /** Lets clients set options that take any text. Some drivers take a file name that way. */
  readonly allowFreeText?: boolean;
  /** Told why a call failed or a client was dropped; the protocol carries only a status. */
  onFailure?(error: unknown, client: string): void;
}

interface Transfer {
  readonly channel: ImageChannel;
  readonly frame: FrameParameters;
  readonly ended: Promise<void>;
}

export class SharedDevice {
  readonly #queue = new SerialQueue();
  #transfer?: Transfer;

  constructor(
    private readonly device: Device,
    private readonly client: Socket,
    private readonly sharing: SharingOptions,
  ) {}

  descriptors(): Descriptor[] {
    return descriptorsOf(this.#options());
  }

  async control(request: Control): Promise<{ info: number; result: TypedValue }> {
    const { index, action } = request, descriptors = this.descriptors();
    if (index === 0 && action === ACTION.get) {
      return { info: 0, result: { ...descriptors[0], value: [descriptors.length] } };
    }
    const descriptor = descriptors[index];
    const option = this.#options().find(({ name }) => name === descriptor?.name);
    if (!option) throw new ScanError("invalid", `there is no option number ${index}`);
    if (action === ACTION.get) {
      const value = await this.#queue.run(() => this.device.get(option.name));
      return { info: 0, result: { ...descriptor, value: rawValueOf(option, value) } };
    }
    const wanted = this.#wanted(option, descriptor, request);
    const outcome = await this.#queue.run(() => this.device.set(option.name, wanted));
    // A device that takes a setting is between frames, and its next frame may differ.
    if (await this.#hasSentFrame()) this.#transfer = undefined;
    const value = rawValueOf(option, outcome.value);
    // A string is sent in as little room as it needs, and its sender expects the same size back.
    const size = typeof value === "string"
      ? Math.max(encodeText(value).length, Math.min(request.size, descriptor.size))
      : descriptor.size;
    return { info: infoOf(outcome), result: { type: descriptor.type, size, value } };
  }

  /** Those of the frame last started, even if the device has run ahead of the client. */
  async parameters(): Promise<FrameParameters> {
    return this.#transfer?.frame ?? await this.#queue.run(() => this.device.parameters());
  }

  /** Begins a frame, and returns the port where it can be fetched. */
  async start(): Promise<number> {
    if (!await this.#hasSentFrame()) throw new ScanError("busy", "a frame is still being sent");
    this.#transfer = undefined;
    const frame = await this.#queue.run(() => this.device.start());
    const channel = new ImageChannel(this.client, this.sharing.timeoutMs);
    const read = (buffer: Uint8Array) => this.#queue.run(() => this.device.read(buffer));
    const ended = channel.send(read, frame).catch((error) => {
      if (!hasStatus(error, "cancelled")) this.sharing.onFailure?.(error, this.client.remoteHost);
    });
    this.#transfer = { channel, frame, ended };
    return channel.port;
  }

  async cancel(): Promise<void> {
    this.#stopSending();
    await endJob(this.device);
  }

  async close(): Promise<void> {
    this.#stopSending();
    await this.device.close();
  }

  #hasSentFrame(): Promise<boolean> {
    const ended = this.#transfer?.ended ?? Promise.resolve();
    return within(LAST_READ_MS, ended).then(() => true, () => false);
  }

  #stopSending(): void {
    this.#transfer?.channel.stop();
    this.#transfer = undefined;
  }

  #options(): Option[] {
    return this.device.options.map((option) =>
      option.type === "string" && !option.constraint && !this.sharing.allowFreeText
        ? { ...option, settable: false }
        : option
    );
  }

  #wanted(option: Option, { type }: Descriptor, request: Control): OptionValue | typeof AUTO {
    const { name, settable, length } = option, { action, value } = request;
    if (!settable) throw new ScanError("invalid", `${name} cannot be set from afar`);
    if (action === ACTION.auto) return AUTO;
    const fits = type === TYPE.string || type === TYPE.button || value.length === length;
    if (action === ACTION.set && request.type === type && fits) return valueOf(option, value);
    throw new ScanError("invalid", `the request does not suit the option ${name}`);
  }
}
