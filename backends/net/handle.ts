/** A device that is open on a saned server. Each frame comes over a connection of its own. */

import {
  type Control,
  type ControlResult,
  type Descriptor,
  type RawParameters,
  STATUS,
} from "../../ffi/libsane_types.ts";
import { failureOf, type Handle, type StartedFrame } from "../sane/handle.ts";
import type { Client } from "./client.ts";
import {
  BYTE_ORDER,
  CANCEL,
  CLOSE,
  CONTROL_OPTION,
  END_OF_RECORDS,
  EXIT,
  GET_OPTION_DESCRIPTORS,
  GET_PARAMETERS,
} from "./protocol.ts";
import type { Socket } from "./socket.ts";
import { WireError, word } from "./wire.ts";

export class NetHandle implements Handle {
  #data?: Socket;
  #leftInRecord = 0;

  constructor(private readonly client: Client, private readonly handle: number) {}

  async descriptors(): Promise<Descriptor[]> {
    return [...await this.client.call(GET_OPTION_DESCRIPTORS, { handle: this.handle })];
  }

  async control(request: Control): Promise<ControlResult> {
    const reply = await this.client.call(CONTROL_OPTION, { ...request, handle: this.handle });
    return { info: reply.info, value: reply.result.value };
  }

  async parameters(): Promise<RawParameters> {
    return (await this.client.call(GET_PARAMETERS, { handle: this.handle })).parameters;
  }

  async start(): Promise<StartedFrame> {
    this.client.closeData();
    const { data, byteOrder, parameters } = await this.client.start(this.handle);
    this.#data = data;
    this.#leftInRecord = 0;
    return { parameters, littleEndian: byteOrder === BYTE_ORDER.little };
  }

  async read(): Promise<Uint8Array | null> {
    const data = this.#data!;
    try {
      if (this.#leftInRecord === 0) {
        const length = await data.reader.message(word);
        if (length === END_OF_RECORDS) return await this.#finish(data);
        this.#leftInRecord = length >>> 0;
        // An empty record is no progress, and the caller's deadline must see that.
        if (length === 0) return new Uint8Array(0);
      }
      const piece = await data.reader.some(this.#leftInRecord);
      this.#leftInRecord -= piece.length;
      return piece;
    } catch (error) {
      if (!(error instanceof WireError)) throw error;
      throw new WireError(`the server stopped in mid-page: ${error.message}`, { cause: error });
    }
  }

  async cancel(): Promise<void> {
    try {
      await this.client.call(CANCEL, { handle: this.handle });
    } finally {
      // Closing it any sooner kills saned with SIGPIPE.
      this.client.closeData();
    }
  }

  async close(): Promise<void> {
    await this.client.call(CLOSE, { handle: this.handle });
    await this.client.call(EXIT, {});
  }

  abandon(): Promise<void> {
    this.client.close();
    return Promise.resolve();
  }

  async #finish(data: Socket): Promise<null> {
    const [status] = await data.reader.some(1);
    data.close();
    if (status !== STATUS.eof) throw failureOf(status);
    return null;
  }
}
