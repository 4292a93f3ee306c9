/** `Deno.connect`, for eSCL and saned. */

import { once } from "node:events";
import { createConnection, type Socket } from "node:net";
import { reworded } from "./failures.ts";

class Connection {
  readonly localAddr: Partial<Deno.NetAddr>;
  readonly remoteAddr: Partial<Deno.NetAddr>;
  readonly #chunks: AsyncIterator<Uint8Array>;
  #rest: Uint8Array = new Uint8Array();

  constructor(private readonly socket: Socket) {
    this.localAddr = { hostname: socket.localAddress, port: socket.localPort };
    this.remoteAddr = { hostname: socket.remoteAddress, port: socket.remotePort };
    // The next read or write reports it.
    this.#chunks = socket.on("error", () => {})[Symbol.asyncIterator]();
  }

  async read(buffer: Uint8Array): Promise<number | null> {
    if (this.#rest.length === 0) {
      const next = await this.#chunks.next().catch((error) => Promise.reject(reworded(error)));
      if (next.done) return null;
      this.#rest = next.value;
    }
    const part = this.#rest.subarray(0, buffer.length);
    buffer.set(part);
    this.#rest = this.#rest.subarray(part.length);
    return part.length;
  }

  write(data: Uint8Array): Promise<number> {
    return new Promise((resolve, reject) =>
      this.socket.write(data, (error) => error ? reject(reworded(error)) : resolve(data.length))
    );
  }

  setNoDelay(on: boolean): void {
    this.socket.setNoDelay(on);
  }

  setKeepAlive(on: boolean): void {
    this.socket.setKeepAlive(on);
  }

  close(): void {
    this.socket.destroy();
  }
}

export async function connect({ hostname, port, signal }: Deno.ConnectOptions): Promise<object> {
  const socket = createConnection({ host: hostname, port });
  try {
    await once(socket, "connect", { signal });
    return new Connection(socket);
  } catch (error) {
    socket.destroy();
    // Where a name has several addresses, each has its failure.
    throw reworded(error instanceof AggregateError ? error.errors[0] : error);
  }
}
