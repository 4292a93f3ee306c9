/**
 * Plays a trace back as a scanner. Each kind of request gets the replies that were recorded for it,
 * in their order and without their delays, so that a driver which has been mended, and now asks
 * other questions, still meets the same scanner.
 */

import { InputError } from "../../base/errors.ts";
import { DEFAULT_MAX_PIXELS } from "../../image/decode.ts";
import { encodeImage } from "../../image/encode.ts";
import { createRaster, type Raster, type RasterFormat } from "../../image/raster.ts";
import { boundaryOf, joinParts } from "../driverless/multipart.ts";
import {
  type Answer,
  listen,
  type ListenOptions,
  plain,
  type Server,
} from "../driverless/server/listener.ts";
import { JpegPdf } from "../driverless/server/pdf.ts";
import type { Content, Exchange, Recording } from "./format.ts";

/** The beginning of a JPEG, which stands in for a file that could not be read. */
const DAMAGED_FILE = Uint8Array.of(0xff, 0xd8, 0xff);
/** One row in so many is black, so that a stand-in is not taken for a blank page. */
const RULED_EVERY = 50;

/** In WSD the path is always the same, and the body tells the operation and the elements wanted. */
function kindOf(method: string, path: string, body = ""): string {
  const asked = body.matchAll(/<(?:\w+:)?(?:(\w+Request)\b|Name>\s*(?:\w+:)?(\w+))/g);
  return [method, path.replace(/\?.*/, ""), ...Array.from(asked, (found) => found[1] ?? found[2])]
    .join(" ");
}

function standIn({ width, height, channels, resolution }: RasterFormat): Raster {
  const raster = createRaster({
    width,
    height,
    channels: channels > 2 ? 3 : 1,
    depth: 8,
    resolution,
  });
  const row = raster.data.fill(255).length / height;
  for (let y = 0; y < height; y += RULED_EVERY) raster.data.fill(0, y * row, (y + 1) * row);
  return raster;
}

async function bytesOf({ text = "", base64, pictures, damage }: Content): Promise<Uint8Array> {
  if (base64 !== undefined) return Uint8Array.fromBase64(base64);
  if (!pictures) return new TextEncoder().encode(text);
  if (damage !== undefined || pictures.length === 0) return DAMAGED_FILE;
  if (pictures.length === 1) return await encodeImage(standIn(pictures[0]), "png");
  const pdf = new JpegPdf();
  for (const picture of pictures) await pdf.add(standIn(picture));
  return pdf.finish()!;
}

async function answerOf(
  { status, headers = {}, body = [], error }: Exchange,
): Promise<Answer | "drop"> {
  if (status === undefined) return "drop";
  const parts = [];
  for (const content of body) {
    parts.push({ head: content.head ?? "", bytes: await bytesOf(content) });
  }
  const boundary = body[0]?.head !== undefined && boundaryOf(headers["content-type"]);
  // The scanner's own host, port and scheme would lead away from here.
  const location = headers.location?.replace(/^https?:\/\/[^/]*/i, "");
  return {
    status,
    headers: { ...headers, ...location !== undefined && { location: location || "/" } },
    body: boundary ? joinParts(parts, boundary) : parts[0]?.bytes,
    breaksOff: error !== undefined,
  };
}

const holdsPicture = ({ body = [] }: Exchange): boolean =>
  body.some(({ text }) => text === undefined);

/** `name` is what messages call the trace. Resolves once the server is listening. */
export function serveReplay(
  { header, exchanges }: Recording,
  name: string,
  options: ListenOptions,
): Promise<Server> {
  const sizes = exchanges.flatMap(({ body = [] }) => body).flatMap(({ pictures = [] }) => pictures);
  if (sizes.some(({ width, height }) => width * height > DEFAULT_MAX_PIXELS)) {
    throw new InputError(`${name}: a picture is over the limit of ${DEFAULT_MAX_PIXELS} pixels`);
  }
  const recorded = Map.groupBy(
    exchanges,
    ({ method, path, request }) => kindOf(method, path, request),
  );
  const [opening] = recorded.keys(), played = new Map<string, number>();
  return listen(
    ({ method, url, body }) => {
      const kind = kindOf(method, url.pathname, new TextDecoder().decode(body));
      const replies = recorded.get(kind) ?? [];
      // A client that opens the scanner once more than the trace does is the next client.
      if (kind === opening && played.get(kind) === replies.length) played.clear();
      const count = played.get(kind) ?? 0, last = replies.at(-1);
      played.set(kind, count + 1);
      // The last reply goes on being given, unless that would make a feeder endless.
      const reply = replies.at(count) ?? (last && !holdsPicture(last) ? last : undefined);
      if (!reply) return Promise.resolve(plain(404, "the trace has no reply to this"));
      return answerOf(reply).catch((error) =>
        plain(500, `the reply cannot be made: ${error.message}`)
      );
    },
    header.path,
    options,
  );
}
