/** A device that is open in the process that holds libsane. */

import {
  type Control,
  type ControlResult,
  type Descriptor,
  type RawParameters,
  STATUS,
} from "../../ffi/libsane_types.ts";
import { checkStatus, type Handle, type StartedFrame } from "../sane/handle.ts";
import type { Bridge } from "./bridge.ts";

const IS_LITTLE_ENDIAN = new Uint8Array(Uint16Array.of(1).buffer)[0] === 1;

export class BridgeHandle implements Handle {
  /** The status that came with the last bytes read. It takes effect after them. */
  #readStatus: number = STATUS.good;

  constructor(private readonly bridge: Bridge) {}

  descriptors(): Promise<Descriptor[]> {
    return this.bridge.call({ call: "descriptors" });
  }

  control(control: Control): Promise<ControlResult> {
    return this.bridge.call({ call: "control", control });
  }

  parameters(): Promise<RawParameters> {
    return this.bridge.call({ call: "parameters" });
  }

  async start(): Promise<StartedFrame> {
    await this.bridge.call({ call: "start" });
    this.#readStatus = STATUS.good;
    return { parameters: await this.parameters(), littleEndian: IS_LITTLE_ENDIAN };
  }

  async read(): Promise<Uint8Array | null> {
    if (this.#readStatus === STATUS.good) {
      const { status, payload } = await this.bridge.ask({ call: "read" });
      this.#readStatus = status;
      if (payload.length > 0 || status === STATUS.good) return payload;
    }
    if (this.#readStatus !== STATUS.eof) checkStatus(this.#readStatus);
    return null;
  }

  cancel(): Promise<void> {
    return this.bridge.call({ call: "cancel" });
  }

  close(): Promise<void> {
    return this.bridge.call({ call: "exit" });
  }

  abandon(): Promise<void> {
    return this.bridge.kill();
  }
}
