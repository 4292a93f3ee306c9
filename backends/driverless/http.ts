/**
 * HTTP/1.1 over any stream of bytes. `fetch` cannot serve: it does not run over USB, cannot pin a
 * certificate, and sends headers that some firmware fails on.
 */

import { ByteBuffer } from "../../image/codecs/encoder.ts";
import { ScanError } from "../../scan/status.ts";

export interface HttpRequest {
  readonly method: "GET" | "POST" | "DELETE";
  readonly path: string;
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: Uint8Array;
  /** The longest body to accept in reply. Without this the body is not wanted. */
  readonly maxBytes?: number;
  /** The body is wanted whatever the status, and not only with 200. */
  readonly readsErrors?: boolean;
  /** Called whenever some of the reply arrives. */
  onProgress?(): void;
}

export interface ReplyHead {
  readonly status: number;
  /** By lower-case name. */
  readonly headers: ReadonlyMap<string, string>;
}

export interface HttpReply extends ReplyHead {
  /** Arrives whether or not it is awaited. */
  readonly body: Promise<Uint8Array>;
}

/** A way to a scanner. */
export interface Transport {
  /** The scanner's name and port, as a Host header has them. */
  readonly host: string;
  readonly port: number;
  /** Resolves when the head of the reply is in. Aborting fails it, or its body, as "cancelled". */
  send(request: HttpRequest, signal: AbortSignal): Promise<HttpReply>;
  /** The way to a URL that the scanner redirects to, if that is another. */
  redirected?(url: URL): Transport;
  close(): Promise<void>;
}

/** The scanner took the connection, and dropped it before any reply. */
export class ConnectionLost extends ScanError {}

const MAX_HEAD_BYTES = 64 * 1024;
const LINE_FEED = 10;

export function encodeRequest({ method, path, headers, body }: HttpRequest): Uint8Array {
  const fields = { ...headers, ...body && { "Content-Length": body.length } };
  const lines = Object.entries(fields).map(([name, value]) => `${name}: ${value}\r\n`);
  return new ByteBuffer().text(`${method} ${path} HTTP/1.1\r\n${lines.join("")}\r\n`)
    .append(body ?? []).take();
}

/** The body may be of no interest, and then its failure is not either. */
export function replyOf(head: ReplyHead, body: Promise<Uint8Array>): HttpReply {
  body.catch(() => {});
  return { ...head, body };
}

function malformed(problem: string): ScanError {
  return new ScanError("io-error", `the scanner's reply ${problem}`);
}

/** Reads one reply: `head`, then `body`. It asks for no byte beyond the reply's end. */
export class ReplyReader {
  #unread: Uint8Array = new Uint8Array(0);
  /** What is left for the lines of the head, or for those between two chunks. */
  #lineBudget = MAX_HEAD_BYTES;

  /**
   * `receive` gives the next bytes, or null once the stream is closed. On a stream that never
   * `closes`, a reply that states no length has no body.
   */
  constructor(
    private readonly receive: () => Promise<Uint8Array | null>,
    private readonly closes = true,
  ) {}

  async head(): Promise<ReplyHead> {
    while (true) {
      const line = await this.#line();
      if (line === "") continue;
      const status = Number(/^HTTP\/1\.\d +([1-5]\d\d)\b/.exec(line)?.[1]);
      if (!status) throw malformed("is not HTTP");
      const headers = await this.#fields();
      if (status >= 200) return { status, headers };
    }
  }

  async body({ status, headers }: ReplyHead, maxBytes: number): Promise<Uint8Array> {
    const body = new ByteBuffer(), stated = headers.get("content-length");
    const checkRoom = (length: number) => {
      if (body.length + length <= maxBytes) return;
      throw new ScanError(
        "no-memory",
        `the scanner's reply is over the limit of ${maxBytes} bytes`,
      );
    };
    const copy = async (length: number) => {
      checkRoom(length);
      for (const end = body.length + length; body.length < end;) {
        await this.#expectMore();
        body.append(this.#take(end - body.length));
      }
    };
    if (status === 204 || status === 304) return body.take();
    if (/chunked/i.test(headers.get("transfer-encoding") ?? "")) {
      for (let length; (length = await this.#chunkLength()) > 0;) {
        await copy(length);
        if (await this.#line() !== "") throw malformed("has a chunk of the wrong length");
      }
      await this.#fields();
    } else if (stated !== undefined) {
      if (!/^\d+$/.test(stated)) throw malformed("has a length that is not a number");
      await copy(Number(stated));
    } else while (this.closes && await this.#hasMore()) await copy(this.#unread.length);
    return body.take();
  }

  async #chunkLength(): Promise<number> {
    this.#lineBudget = MAX_HEAD_BYTES;
    const digits = /^([\da-f]+)\s*(;|$)/i.exec(await this.#line())?.[1];
    if (!digits) throw malformed("has a chunk with no length");
    return parseInt(digits, 16);
  }

  async #fields(): Promise<Map<string, string>> {
    const fields = new Map<string, string>();
    for (let line; (line = await this.#line()) !== "";) {
      const colon = line.indexOf(":");
      if (colon > 0) fields.set(line.slice(0, colon).toLowerCase(), line.slice(colon + 1).trim());
    }
    return fields;
  }

  async #line(): Promise<string> {
    let line = "";
    while (!line.endsWith("\n")) {
      await this.#expectMore();
      const piece = this.#take(this.#unread.indexOf(LINE_FEED) + 1 || Infinity);
      if ((this.#lineBudget -= piece.length) < 0) throw malformed("has too long a header");
      line += new TextDecoder("latin1").decode(piece);
    }
    return line.trim();
  }

  #take(most: number): Uint8Array {
    const piece = this.#unread.subarray(0, most);
    this.#unread = this.#unread.subarray(piece.length);
    return piece;
  }

  async #hasMore(): Promise<boolean> {
    while (this.#unread.length === 0) {
      const bytes = await this.receive();
      if (!bytes) return false;
      this.#unread = bytes;
    }
    return true;
  }

  async #expectMore(): Promise<void> {
    if (!await this.#hasMore()) throw malformed("was cut short: the connection closed");
  }
}
