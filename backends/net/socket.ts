/** A TCP connection whose failures are `WireError`s, and which can be closed more than once. */

import { causeOf } from "../../base/errors.ts";
import { joined, WireError, WireReader } from "./wire.ts";

function broken(error: unknown): WireError {
  return new WireError(`the connection was lost: ${causeOf(error)}`, { cause: error });
}

export class Socket {
  readonly reader: WireReader;
  readonly localHost: string;
  readonly remoteHost: string;
  #isClosed = false;

  constructor(private readonly connection: Deno.TcpConn) {
    this.localHost = connection.localAddr.hostname;
    this.remoteHost = connection.remoteAddr.hostname;
    this.reader = new WireReader({
      read: (buffer) => connection.read(buffer).catch((error) => Promise.reject(broken(error))),
    });
    try {
      connection.setNoDelay(true);
      connection.setKeepAlive(true);
    } catch {
      // The peer has hung up already, as the first read will tell.
    }
  }

  /** Sends the pieces as one message. */
  async send(pieces: readonly Uint8Array[]): Promise<void> {
    const bytes = joined(pieces);
    try {
      for (let at = 0; at < bytes.length;) at += await this.connection.write(bytes.subarray(at));
    } catch (error) {
      throw broken(error);
    }
  }

  close(): void {
    if (!this.#isClosed) this.connection.close();
    this.#isClosed = true;
  }
}
