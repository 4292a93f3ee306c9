/**
 * One device as the server holds it. It is opened on demand with the settings that are kept for it,
 * used by one request at a time, and closed when idle so that other programs can have it.
 */

import { PlatenError } from "../../base/errors.ts";
import { SerialQueue } from "../../base/serial_queue.ts";
import { readVersioned, writeVersioned } from "../../base/versioned_file.ts";
import { applyChoices, type Choices } from "../../scan/choices.ts";
import type { Device } from "../../scan/device.ts";
import { SIZE_OPTIONS, takeWholeSheet } from "../../scan/paper_size.ts";
import { SETTINGS_FORMAT } from "../../scan/saved_settings.ts";
import { ScanError } from "../../scan/status.ts";
import type { DeviceFiles } from "../store/state_folder.ts";
import type { DeviceState } from "../types.ts";
import {
  applyRequested,
  describeOptions,
  describeRounding,
  describeSource,
  refreshed,
} from "./options.ts";

const IDLE_MS = 15_000;

export interface ScannerSetup {
  readonly name: string;
  readonly files: DeviceFiles;
  open(onWarning: (message: string) => void): Promise<Device>;
  onChange(): void;
  onFailure(error: unknown): void;
}

type Snapshot = Pick<DeviceState, "options" | "feeder" | "duplex">;

export interface ScanClaim {
  readonly id: string;
  /** With these the device has them and its defaults, and the kept settings play no part. */
  readonly choices?: Choices;
  /** A preview shows the area as it is set. */
  readonly preview?: boolean;
  warn(message: string): void;
}

export class Scanner {
  readonly name: string;
  readonly files: DeviceFiles;
  #choices: Choices = {};
  #device?: Device;
  #snapshot?: Snapshot;
  #scan?: ScanClaim;
  readonly #turns = new SerialQueue();
  #idleTimer?: ReturnType<typeof setTimeout>;

  constructor(private readonly setup: ScannerSetup) {
    this.name = setup.name;
    this.files = setup.files;
    try {
      this.#choices = readVersioned(setup.files.settings, SETTINGS_FORMAT)?.options ?? {};
    } catch (error) {
      setup.onFailure(error);
    }
  }

  get isScanning(): boolean {
    return this.#scan !== undefined;
  }

  /** During a scan, when many drivers refuse questions, the options are those last seen. */
  async state(): Promise<DeviceState> {
    const snapshot = this.#scan
      ? this.#snapshot ?? { options: [], feeder: false, duplex: false }
      : await this.#inTurn(async () => this.#describe(await this.#opened()));
    const changed = await Deno.stat(this.files.preview).then(({ mtime }) => mtime, () => null);
    const preview = changed?.getTime().toString();
    return { name: this.name, ...snapshot, preview, scan: this.#scan?.id };
  }

  /** The changed options that have an effect now. */
  async activeChoices(): Promise<Choices> {
    const { options } = await this.state();
    const isActive = (name: string) => options.some((o) => o.name === name && o.active);
    return Object.fromEntries(Object.entries(this.#choices).filter(([name]) => isActive(name)));
  }

  /** Sets all of the options or none. With `afresh`, the others go back to their defaults. */
  async change(choices: Choices, { afresh = false } = {}): Promise<DeviceState> {
    this.refuseIfScanning();
    await this.#inTurn(async () => {
      const before = afresh ? {} : this.#choices;
      const device = afresh ? await this.#reopened() : await this.#opened();
      await applyRequested(device, choices);
      const options = await refreshed(device, { ...before, ...choices });
      writeVersioned(this.setup.files.settings, SETTINGS_FORMAT, { device: this.name, options });
      this.#choices = options;
      this.setup.onChange();
    });
    return await this.state();
  }

  /** Gives the device to a scan, or fails at once if it is scanning. */
  scan(claim: ScanClaim, work: (device: Device) => Promise<void>): Promise<void> {
    const { choices, warn } = claim;
    this.refuseIfScanning();
    this.#scan = claim;
    this.setup.onChange();
    return this.#inTurn(async () => {
      const device = choices ? await this.#reopened() : await this.#opened();
      if (choices) await applyRequested(device, choices);
      else if (!this.#snapshot) await this.#describe(device);
      for (const warning of await describeRounding(device, choices ?? {})) warn(warning);
      // Closing also refills a simulated feeder.
      const isSpent = choices !== undefined || (await describeSource(device)).feeder;
      const isGiven = (name: string) => name in (choices ?? this.#choices);
      if (isSpent && !SIZE_OPTIONS.some(isGiven) && !claim.preview) {
        await takeWholeSheet(device, { keepAld: isGiven("ald") });
      }
      await work(device);
      if (isSpent) await this.#close();
    }).finally(() => {
      this.#scan = undefined;
      this.setup.onChange();
    });
  }

  async close(): Promise<void> {
    await this.#inTurn(() => this.#close());
  }

  refuseIfScanning(): void {
    if (this.#scan) throw new ScanError("busy", `${this.name} is scanning`);
  }

  /** After a failure the device's state is not known, so the next use opens it anew. */
  #inTurn<T>(work: () => Promise<T>): Promise<T> {
    return this.#turns.run(async () => {
      clearTimeout(this.#idleTimer);
      try {
        return await work();
      } catch (error) {
        await this.#close();
        throw error;
      } finally {
        if (this.#device) this.#idleTimer = setTimeout(() => this.close(), IDLE_MS);
      }
    });
  }

  async #opened(): Promise<Device> {
    if (this.#device) return this.#device;
    const device = await this.#reopened();
    await applyChoices(device, this.#choices);
    return device;
  }

  async #reopened(): Promise<Device> {
    await this.#close();
    return this.#device = await this.setup.open((message) => this.#scan?.warn(message)).catch(
      (error) => {
        if (!(error instanceof PlatenError)) throw error;
        // The name was listed, so the client is not at fault.
        const status = error instanceof ScanError && error.status !== "invalid"
          ? error.status
          : "io-error";
        throw new ScanError(status, `${this.name} cannot be opened: ${error.message}`);
      },
    );
  }

  async #describe(device: Device): Promise<Snapshot> {
    const options = await describeOptions(device, this.#choices);
    return this.#snapshot = { options, ...await describeSource(device) };
  }

  async #close(): Promise<void> {
    const device = this.#device;
    this.#device = undefined;
    await device?.close().catch(this.setup.onFailure);
  }
}
