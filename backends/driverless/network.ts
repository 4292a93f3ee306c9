/** HTTP and HTTPS to a scanner, on a new connection each time. */

import { causeOf } from "../../base/errors.ts";
import { ScanError } from "../../scan/status.ts";
import { unlessAborted, within } from "../../scan/waiting.ts";
import { type Address, defaultPort, hostOf, isLoopback } from "./address.ts";
import { encodeRequest, type HttpReply, type HttpRequest, replyOf, ReplyReader } from "./http.ts";
import { ConnectionLost, type Transport } from "./http.ts";

export interface Connection {
  send(bytes: Uint8Array): Promise<void>;
  /** The next bytes, valid until the next call; null when the other side has closed. */
  receive(): Promise<Uint8Array | null>;
}

const READ_BYTES = 1 << 16;

/** The connection lasts until `done` aborts. */
async function connectPlainly({ hostname, port }: Address, done: AbortSignal): Promise<Connection> {
  const socket = await Deno.connect({ hostname, port, signal: done });
  if (done.aborted) socket.close();
  else done.addEventListener("abort", () => socket.close(), { once: true });
  const buffer = new Uint8Array(READ_BYTES);
  return {
    async send(bytes) {
      for (let sent = 0; sent < bytes.length;) sent += await socket.write(bytes.subarray(sent));
    },
    async receive() {
      const count = await socket.read(buffer);
      return count === null ? null : buffer.subarray(0, count);
    },
  };
}

export class NetworkTransport implements Transport {
  readonly port: number;

  constructor(
    private readonly address: Address,
    private readonly timeoutMs: number,
    readonly host: string = hostOf(address),
  ) {
    this.port = address.port;
  }

  async send(request: HttpRequest, signal: AbortSignal): Promise<HttpReply> {
    if (signal.aborted) throw new ScanError("cancelled");
    const { address } = this, done = new AbortController();
    let isAwaitingReply = false;
    const lost = (cause: string) =>
      new ConnectionLost("io-error", `${this.host} port ${this.port}: ${cause}`);
    const step = <T>(work: Promise<T>) =>
      within(this.timeoutMs, unlessAborted(work, signal)).catch((cause) => {
        if (cause instanceof ScanError) throw cause;
        if (isAwaitingReply) throw lost(causeOf(cause));
        const message = `${this.host} port ${this.port}: ${causeOf(cause)}`;
        throw new ScanError("io-error", message, { cause });
      });
    const headers = {
      Host: this.port === defaultPort(address.secure) ? this.host : `${this.host}:${this.port}`,
      // The Kyocera ECOSYS M2040dn stays busy for ten seconds if the connection is kept.
      Connection: "close",
      ...request.headers,
    };
    try {
      const connect = address.secure ? (await import("./tls.ts")).connectSecurely : connectPlainly;
      const connection = await step(connect(address, done.signal));
      isAwaitingReply = true;
      await step(connection.send(encodeRequest({ ...request, headers })));
      const reader = new ReplyReader(async () => {
        const bytes = await step(connection.receive()).finally(request.onProgress);
        if (!bytes && isAwaitingReply) throw lost("the connection was closed with no reply");
        isAwaitingReply = false;
        return bytes;
      });
      const head = await reader.head();
      // The Kyocera ECOSYS M6526cdn drops TLS rather than send the body of its reply to a POST.
      const body = request.maxBytes && (head.status === 200 || request.readsErrors)
        ? reader.body(head, request.maxBytes)
        : Promise.resolve(new Uint8Array(0));
      return replyOf(head, body.finally(() => done.abort()));
    } catch (error) {
      done.abort();
      throw error;
    }
  }

  /** A redirect may lead to another port or to HTTPS, but not to another host or out of HTTPS. */
  redirected(url: URL): Transport {
    const secure = url.protocol === "https:";
    if (this.address.secure && !secure) {
      throw new ScanError("access-denied", "the scanner redirects from HTTPS to plain HTTP");
    }
    const port = Number(url.port || defaultPort(secure));
    if (secure === this.address.secure && url.hostname === "localhost") {
      // ipp-usb turns away requests that do not call it by that name.
      const isProxy = port === this.port && (url.port !== "" || isLoopback(this.address.hostname));
      if (isProxy) return new NetworkTransport(this.address, this.timeoutMs, "localhost");
      // A scanner that was addressed as localhost echoes that, without its real port.
      if (url.port === "") return this;
    }
    return new NetworkTransport({ ...this.address, secure, port }, this.timeoutMs);
  }

  close(): Promise<void> {
    return Promise.resolve();
  }
}
