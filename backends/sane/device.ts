/**
 * A SANE handle as a device. Drivers are apt to hang or die when they are cancelled, so one that
 * does is cut off; the next call opens the device anew and repeats the settings.
 */

import { ACTION, type RawValue, WORD_BYTES } from "../../ffi/libsane_types.ts";
import type { Device, FrameParameters } from "../../scan/device.ts";
import { AUTO, constrain, type Option } from "../../scan/option.ts";
import type { OptionValue, SetResult } from "../../scan/option.ts";
import { hasStatus, ScanError } from "../../scan/status.ts";
import { unlessAborted, within } from "../../scan/waiting.ts";
import type { BackendContext } from "../backend.ts";
import { type Reorder, sampleSwapper } from "./byte_order.ts";
import { effectsOf, frameOf, rawValueOf, type Slot, slotsOf, valueOf } from "./descriptor.ts";
import type { Handle } from "./handle.ts";

/** How long a driver gets to break off a frame. Someone is waiting for it. */
const INTERRUPT_GRACE_MS = 4000;

/** How long it gets after a whole frame, when it may eject the sheet and park the carriage. */
const FINISH_GRACE_MS = 30_000;

/** Opens the device. Whatever is under way is given up when the signal aborts. */
export type Connect = (signal: AbortSignal) => Promise<Handle>;

type Setting = OptionValue | typeof AUTO;

interface Transfer {
  readonly frame: FrameParameters;
  readonly reorder?: Reorder;
  unread: Uint8Array;
  state: "reading" | "ended" | ScanError;
}

function blankValue({ option, descriptor }: Slot): RawValue {
  return option.type === "string" ? "" : Array(Math.floor(descriptor.size / WORD_BYTES)).fill(0);
}

export class SaneDevice implements Device {
  options: readonly Option[] = [];
  #slots = new Map<string, Slot>();
  #handle?: Handle;
  #connecting?: Promise<Handle>;
  /** Every setting so far, in order, since one may undo another. */
  readonly #history: [name: string, value: Setting][] = [];
  /** From the first `start` of a job until the next job. */
  #job?: AbortController;
  #transfer?: Transfer;
  #cancelling: Promise<void> = Promise.resolve();
  readonly #closed = new AbortController();

  private constructor(
    readonly name: string,
    private readonly connect: Connect,
    private readonly context: BackendContext,
  ) {}

  static async open(name: string, connect: Connect, context: BackendContext): Promise<Device> {
    const device = new SaneDevice(name, connect, context);
    await device.#attach(context.signal);
    return device;
  }

  async get(name: string): Promise<OptionValue> {
    const handle = await this.#ready(), slot = this.#activeSlot(name), { option } = slot;
    if (!option.readable || option.type === "button") {
      throw new ScanError("invalid", `${name} cannot be read`);
    }
    return valueOf(option, (await this.#control(handle, slot, ACTION.get)).value);
  }

  async set(name: string, wanted: Setting): Promise<SetResult> {
    const handle = await this.#ready();
    if (this.#transfer?.state === "reading") {
      throw new ScanError("busy", `${name} cannot be set during a scan`);
    }
    const result = await this.#apply(handle, name, wanted);
    if (this.#slots.get(name)?.option.type !== "button") {
      if (this.#history.at(-1)?.[0] === name) this.#history.pop();
      this.#history.push([name, wanted]);
    }
    return result;
  }

  async parameters(): Promise<FrameParameters> {
    if (this.#transfer?.state === "reading") return this.#transfer.frame;
    return frameOf(await (await this.#ready()).parameters());
  }

  async start(): Promise<FrameParameters> {
    if (this.#transfer?.state === "reading") {
      throw new ScanError("busy", "a frame is still being read");
    }
    const { signal } = this.#job = new AbortController();
    this.#transfer = undefined;
    const handle = await unlessAborted(this.#ready(), signal);
    const { parameters, littleEndian } = await unlessAborted(handle.start(), signal);
    const frame = frameOf(parameters);
    const reorder = littleEndian ? sampleSwapper(frame) : undefined;
    this.#transfer = { frame, reorder, unread: new Uint8Array(0), state: "reading" };
    return frame;
  }

  async read(buffer: Uint8Array): Promise<number | null> {
    // A driver that is cancelled in a read tends to report a normal end, so it is not asked.
    if (this.#job?.signal.aborted) throw new ScanError("cancelled");
    const transfer = this.#transfer;
    if (!transfer) throw new ScanError("invalid", "no scan has been started");
    if (transfer.state === "reading" && transfer.unread.length === 0) await this.#refill(transfer);
    if (transfer.state === "ended") return null;
    if (transfer.state !== "reading") throw transfer.state;
    const piece = transfer.unread.subarray(0, buffer.length);
    buffer.set(piece);
    transfer.unread = transfer.unread.subarray(piece.length);
    return piece.length;
  }

  cancel(): Promise<void> {
    const job = this.#job, handle = this.#handle;
    if (!job || job.signal.aborted) return this.#cancelling;
    const grace = this.#transfer?.state === "ended" ? FINISH_GRACE_MS : INTERRUPT_GRACE_MS;
    job.abort();
    this.#transfer = undefined;
    // A job that was still waiting for the last cancel has not reached the driver.
    return this.#cancelling = this.#cancelling.then(async () => {
      if (!handle || handle !== this.#handle) return;
      if (await this.#completes(handle.cancel(), grace)) return;
      this.#handle = undefined;
      await handle.abandon();
    });
  }

  async close(): Promise<void> {
    this.#closed.abort();
    await this.cancel();
    await this.#connecting?.catch(() => {});
    const handle = this.#handle;
    this.#handle = undefined;
    if (!handle) return;
    await this.#completes(handle.close(), FINISH_GRACE_MS);
    await handle.abandon();
  }

  async #refill(transfer: Transfer): Promise<void> {
    try {
      const piece = await unlessAborted(this.#handle!.read(), this.#job!.signal);
      if (piece) transfer.unread = transfer.reorder?.(piece) ?? piece;
      else transfer.state = "ended";
    } catch (error) {
      if (!(error instanceof ScanError)) throw error;
      transfer.state = error;
    }
  }

  /** Cancelling and closing together stay inside the caller's deadline. */
  async #completes(call: Promise<void>, graceMs: number): Promise<boolean> {
    try {
      await within(Math.min(graceMs, this.context.timeoutMs * 0.4), call);
      return true;
    } catch (error) {
      if (!(error instanceof ScanError)) throw error;
      this.context.debug(1, `cutting off the driver of ${this.name}: ${error.message}`);
      return false;
    }
  }

  async #ready(): Promise<Handle> {
    await this.#cancelling;
    if (this.#closed.signal.aborted) throw new ScanError("invalid", "the device is closed");
    return this.#handle ?? await (this.#connecting ??= this.#attach(this.#closed.signal)
      .finally(() => this.#connecting = undefined));
  }

  async #attach(signal: AbortSignal): Promise<Handle> {
    const handle = await this.connect(signal);
    const restore = async () => {
      await this.#reload(handle);
      for (const [name, value] of this.#history) await this.#apply(handle, name, value);
    };
    try {
      await unlessAborted(restore(), signal);
      return this.#handle = handle;
    } catch (error) {
      await handle.abandon();
      throw error;
    }
  }

  async #reload(handle: Handle): Promise<void> {
    this.#slots = slotsOf(await handle.descriptors());
    this.options = Array.from(this.#slots.values(), ({ option }) => option);
  }

  #activeSlot(name: string): Slot {
    const slot = this.#slots.get(name);
    if (!slot) throw new ScanError("invalid", `there is no option ${name}`);
    if (!slot.option.active) throw new ScanError("invalid", `${name} is inactive`);
    return slot;
  }

  #control(handle: Handle, slot: Slot, action: number, value = blankValue(slot)) {
    const { index, descriptor: { type, size } } = slot;
    return handle.control({ index, action, type, size, value });
  }

  async #apply(handle: Handle, name: string, wanted: Setting): Promise<SetResult> {
    const slot = this.#activeSlot(name), { option } = slot;
    if (!option.settable) throw new ScanError("invalid", `${name} cannot be set by software`);
    if (wanted === AUTO && !option.automatic) {
      throw new ScanError("invalid", `${name} has no automatic setting`);
    }
    const { info, value } = wanted === AUTO
      ? await this.#control(handle, slot, ACTION.auto)
      : await this.#offer(handle, slot, wanted);
    const effects = effectsOf(info);
    if (effects.reloadOptions) await this.#reload(handle);
    if (wanted !== AUTO) return { value: valueOf(option, value), ...effects };
    // The reply to an automatic setting does not hold the value chosen.
    const now = this.#slots.get(name);
    const chosen = now?.option.active && now.option.readable && now.option.type !== "button"
      ? valueOf(now.option, (await this.#control(handle, now, ACTION.get)).value)
      : null;
    return { value: chosen, ...effects };
  }

  /** Only type and size are checked here. Rounding and refusing are the driver's business. */
  async #offer(handle: Handle, slot: Slot, wanted: OptionValue) {
    const { option } = slot;
    try {
      const typed = constrain({ ...option, constraint: undefined }, wanted);
      return await this.#control(handle, slot, ACTION.set, rawValueOf(option, typed));
    } catch (error) {
      // A bare status says less than the constraint's own complaint, if it has one.
      if (hasStatus(error, "invalid")) constrain(option, wanted);
      throw error;
    }
  }
}
