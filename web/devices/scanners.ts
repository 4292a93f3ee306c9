/** The devices on offer. A client can name no other, so it chooses no path or address. */

import { type DeviceOptions, listDevices, openDevice } from "../../backends/registry.ts";
import type { DeviceInfo } from "../../scan/device.ts";
import { HttpError } from "../http/failures.ts";
import type { StateFolder } from "../store/state_folder.ts";
import { Scanner, type ScannerSetup } from "./scanner.ts";

function infoOf(name: string): DeviceInfo {
  const type = /^(test|file)(:|$)/.test(name) ? "virtual device" : "scanner";
  return { name, vendor: "", model: "", type };
}

export class Scanners {
  readonly #scanners = new Map<string, Scanner>();
  #found?: Promise<readonly DeviceInfo[]>;
  #isSearching = false;

  /** Without `names`, the devices are those that the enabled backends find. */
  constructor(
    private readonly names: readonly string[],
    private readonly options: DeviceOptions,
    private readonly state: StateFolder,
    private readonly listener: Pick<ScannerSetup, "onChange" | "onFailure">,
  ) {}

  /** A search takes seconds, so its result is kept until a client asks for another. */
  async list({ refresh = false } = {}): Promise<readonly DeviceInfo[]> {
    if (this.names.length > 0) return [...new Set(this.names)].map(infoOf);
    if (!this.#found || (refresh && !this.#isSearching)) {
      this.#isSearching = true;
      this.#found = listDevices(this.options).finally(() => this.#isSearching = false);
    }
    return await this.#found;
  }

  async get(name: string): Promise<Scanner> {
    if (!(await this.list()).some((device) => device.name === name)) {
      throw new HttpError(404, `"${name}" is not one of the devices that /devices lists`);
    }
    const scanner = this.#scanners.get(name) ?? new Scanner({
      name,
      files: this.state.filesOf(name),
      open: (warn) =>
        openDevice(name, {
          ...this.options,
          onWarning: (message) => {
            this.options.onWarning?.(message);
            warn(message);
          },
        }),
      ...this.listener,
    });
    this.#scanners.set(name, scanner);
    return scanner;
  }

  async close(): Promise<void> {
    await Promise.all(this.#scanners.values().map((scanner) => scanner.close()));
  }
}
