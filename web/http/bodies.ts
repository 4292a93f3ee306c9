/** The bodies of requests, within limits, and of responses. */

import { UsageError } from "../../base/errors.ts";
import { within } from "../../scan/waiting.ts";
import { HttpError } from "./failures.ts";

export function noContent(headers?: HeadersInit): Response {
  return new Response(null, { status: 204, headers });
}

export interface BodyLimits {
  readonly uploadBytes: number;
  /** How long a body may take over each `STEP_BYTES`. */
  readonly stallMs: number;
}

/** There is room for several gamma tables. */
const JSON_LIMITS: BodyLimits = { uploadBytes: 1 << 20, stallMs: 30_000 };
/** An upload holds a place in the queue, so a mere trickle must not count as progress. */
const STEP_BYTES = 16 << 10;

async function readBody(
  request: Request,
  { uploadBytes, stallMs }: BodyLimits,
): Promise<Uint8Array<ArrayBuffer>> {
  const tooLarge = () => new HttpError(413, `the body is over the limit of ${uploadBytes} bytes`);
  if (Number(request.headers.get("content-length")) > uploadBytes) throw tooLarge();
  const pieces: Uint8Array[] = [], reader = request.body?.getReader();
  let length = 0, step = { length, start: performance.now() };
  while (reader) {
    const left = Math.max(0, step.start + stallMs - performance.now());
    const { done, value } = await within(left, reader.read()).catch(() => {
      const rate = `under ${STEP_BYTES >> 10} kB in ${stallMs / 1000} s`;
      throw new HttpError(408, `the body stopped arriving: ${rate}`);
    });
    if (done) break;
    length += value.length;
    if (length > uploadBytes) throw tooLarge();
    if (length >= step.length + STEP_BYTES) step = { length, start: performance.now() };
    pieces.push(value);
  }
  const body = new Uint8Array(length);
  for (const piece of pieces.reverse()) body.set(piece, length -= piece.length);
  return body;
}

/** A JSON object, whatever the content type: curl's default is that of a form. */
export async function readObject(request: Request): Promise<Record<string, unknown>> {
  const text = new TextDecoder().decode(await readBody(request, JSON_LIMITS));
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    throw new UsageError("the body is not JSON");
  }
  if (typeof value === "object" && value && !Array.isArray(value)) return { ...value };
  throw new UsageError("the body must be a JSON object");
}

export interface Upload {
  readonly bytes: Uint8Array<ArrayBuffer>;
  /** A label for results and messages. It never names anything on this machine. */
  readonly name: string;
}

const MAX_NAME_LENGTH = 200;

/** The body as a file, or the one file in a multipart form. */
export async function readUpload(
  request: Request,
  limits: BodyLimits,
  givenName?: string,
): Promise<Upload> {
  const bytes = await readBody(request, limits), type = request.headers.get("content-type") ?? "";
  const label = (name = "upload") =>
    (givenName || name).replace(/\p{Cc}/gu, " ").slice(0, MAX_NAME_LENGTH).toWellFormed();
  if (!/^multipart\/form-data/i.test(type)) return { bytes, name: label() };
  const form = await new Response(bytes, { headers: { "content-type": type } }).formData()
    .catch(() => new FormData());
  const files = [...form.values()].filter((part) => part instanceof File);
  if (files.length !== 1) throw new UsageError("the form must hold exactly one file");
  return { bytes: await files[0].bytes(), name: label(files[0].name) };
}

/** Streams a file of the server's own. */
export async function fileResponse(
  path: string,
  headers: Readonly<Record<string, string>>,
): Promise<Response> {
  const file = await Deno.open(path).catch((error) => {
    throw error instanceof Deno.errors.NotFound ? new HttpError(404, "there is none") : error;
  });
  const length = String(file.statSync().size);
  return new Response(file.readable, { headers: { ...headers, "content-length": length } });
}
