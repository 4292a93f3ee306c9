/** Records what is said to a scanner and what it answers, in a form that is safe to send to others. */

import { causeOf, InputError } from "../../base/errors.ts";
import { VERSION } from "../../base/version.ts";
import { decodePages } from "../../image/decode.ts";
import type { RasterFormat } from "../../image/raster.ts";
import type { Trace } from "../backend.ts";
import type { HttpReply, HttpRequest, Transport } from "../driverless/http.ts";
import { boundaryOf, splitParts } from "../driverless/multipart.ts";
import { type Content, type Exchange, TRACE_VERSION, type TraceHeader } from "./format.ts";

/** The headers that a driver looks at. The others may hold cookies and challenges. */
const KEPT_HEADERS = ["content-type", "location", "server", "retry-after"];

/** Elements that grant access, or that name a person or one particular device. */
const PRIVATE_ELEMENTS =
  /(<(?:[\w.-]+:)?\w*(?:Token|Password|Passcode|PIN|UserName|SerialNumber)(?:\s[^<>]*)?>)[^<]+/g;
const USER_IN_URL = /(?<=\/\/)[^\s/<>@]+@/g;

function scrubbed(text: string): string {
  return text.replace(PRIVATE_ELEMENTS, "$1removed").replace(USER_IN_URL, "");
}

async function describeFile(bytes: Uint8Array): Promise<Content> {
  const pictures: RasterFormat[] = [];
  try {
    for await (const { data: _, ...format } of decodePages(bytes, { name: "picture" })) {
      pictures.push(format);
    }
    return { pictures };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { pictures, damage: error.message };
  }
}

/** What is not markup, or the words of a refusal, may be a picture of the user's page. */
async function contentOf(bytes: Uint8Array, status: number, trace: Trace): Promise<Content> {
  const opening = new TextDecoder().decode(bytes.subarray(0, 64));
  const isText = /^\s*(<|$)/.test(opening) || (status !== 200 && !/[\0\ufffd]/.test(opening));
  if (isText) return { text: scrubbed(new TextDecoder().decode(bytes)) };
  return trace.pictures ? { base64: bytes.toBase64() } : await describeFile(bytes);
}

async function bodyOf(reply: HttpReply, trace: Trace): Promise<Content[]> {
  const bytes = await reply.body, boundary = boundaryOf(reply.headers.get("content-type"));
  const parts = boundary ? splitParts(bytes, boundary) : [], contents = [];
  if (parts.length === 0) {
    return bytes.length > 0 ? [await contentOf(bytes, reply.status, trace)] : [];
  }
  for (const { head, bytes } of parts) {
    contents.push({ head, ...await contentOf(bytes, reply.status, trace) });
  }
  return contents;
}

class Recorder implements Transport {
  readonly host: string;
  readonly port: number;

  constructor(
    private readonly inner: Transport,
    private readonly trace: Trace,
    private readonly began: number,
  ) {
    this.host = inner.host;
    this.port = inner.port;
  }

  async send(request: HttpRequest, signal: AbortSignal): Promise<HttpReply> {
    const { method, path, body } = request, at = Math.round(performance.now() - this.began);
    const asked = { at, method, path, request: body && scrubbed(new TextDecoder().decode(body)) };
    const write = (rest: Partial<Exchange>) =>
      this.trace.write(JSON.stringify({ ...asked, ...rest }));
    const reply = await this.inner.send(request, signal).catch((error) => {
      write({ error: causeOf(error) });
      throw error;
    });
    const kept = [...reply.headers].filter(([name]) => KEPT_HEADERS.includes(name))
      .map(([name, value]) => [name, scrubbed(value).replace(/[^ -~]/g, "?")]);
    const head = { status: reply.status, headers: Object.fromEntries(kept) };
    // Waiting for the body keeps the lines in the order of the requests.
    write({
      ...head,
      ...await bodyOf(reply, this.trace).then((body) => ({ body }), (e) => ({ error: causeOf(e) })),
    });
    return reply;
  }

  redirected(url: URL): Transport {
    return new Recorder(this.inner.redirected?.(url) ?? this.inner, this.trace, this.began);
  }

  close(): Promise<void> {
    return this.inner.close();
  }
}

export function record(
  transport: Transport,
  device: Pick<TraceHeader, "protocol" | "path">,
  trace: Trace,
): Transport {
  const header: TraceHeader = { platenTrace: TRACE_VERSION, platen: VERSION, ...device };
  trace.write(JSON.stringify(header));
  return new Recorder(transport, trace, performance.now());
}
