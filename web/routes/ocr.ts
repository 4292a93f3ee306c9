/** Reading a file without keeping it. */

import { UsageError } from "../../base/errors.ts";
import { DOCUMENT_FORMATS, type DocumentFormat } from "../../document/writer.ts";
import type { PageRange } from "../../image/decode.ts";
import { FORMAT_ALIASES } from "../../job/reading.ts";
import type { Box, Orientation } from "../../ocr/page.ts";
import { readUpload } from "../http/bodies.ts";
import type { Call, Route } from "../http/route.ts";
import { warningHeaders } from "../http/warnings.ts";
import type { UploadOptions } from "../threads/reading.ts";
import {
  MEDIA_TYPES,
  mediaTypesOf,
  NAME_PARAMETER,
  PASSWORD_HEADER,
  passwordOf,
  UPLOAD_FAILURES,
} from "./formats.ts";
import { named } from "./schemas.ts";
import { SCRIPT_PARAMETERS, scriptsIn } from "./scripts.ts";
import type { Services } from "./services.ts";

const SWITCH = ["true", "false"];

function pagesOf(text: string): PageRange[] {
  return text.split(",").map((part) => {
    const [, from, dash, to] = /^(\d{1,9})(-(\d{1,9})?)?$/.exec(part) ?? [];
    const first = Number(from), last = dash ? Number(to ?? Infinity) : first;
    if (first >= 1 && last >= first) return { first, last };
    throw new UsageError(`pages takes a list such as 1,3-5,8-, not "${text}"`);
  });
}

function regionOf(text: string): Box {
  if (!/^\d{1,9}(,\d{1,9}){3}$/.test(text)) {
    throw new UsageError(`region takes X,Y,WIDTH,HEIGHT in pixels, not "${text}"`);
  }
  const [x, y, width, height] = text.split(",").map(Number);
  return { x, y, width, height };
}

function optionsOf(query: Call["query"]): UploadOptions {
  const { format = "text", pages, region, orientation, characters } = query;
  return {
    format: format as DocumentFormat,
    pages: pages === undefined ? undefined : pagesOf(pages),
    region: region === undefined ? undefined : regionOf(region),
    orientation: orientation === undefined ? undefined : Number(orientation) as Orientation,
    characters: characters || undefined,
    barcodes: query.barcodes === "true",
    keepSpacing: query["keep-spacing"] === "true",
    existingText: query["existing-text"] as UploadOptions["existingText"],
    rotatePages: query["rotate-pages"] === "true",
    layerOnly: format === "pdf",
  };
}

export function ocrRoutes({ admission, reading, limits, scripts }: Services): Route[] {
  return [{
    method: "POST",
    path: "/ocr",
    id: "readFile",
    summary: "Read an image or a PDF. The answer is what `platen ocr` writes. Nothing is kept.",
    query: {
      format: {
        description: "text by default.",
        choices: DOCUMENT_FORMATS,
        aliases: FORMAT_ALIASES,
      },
      pages: { description: "The pages to read, such as 1,3-5,8-." },
      region: { description: "The only part to read: X,Y,WIDTH,HEIGHT in pixels." },
      orientation: {
        description: "The clockwise turn that sets the page upright. By default the text decides.",
        choices: ["0", "90", "180", "270"],
      },
      characters: { description: "The only characters to expect, each written out." },
      ...SCRIPT_PARAMETERS,
      barcodes: { description: "List barcodes in the JSON.", choices: SWITCH },
      "keep-spacing": {
        description: "Keep indentation and columns in plain text.",
        choices: SWITCH,
      },
      "existing-text": {
        description: "For a PDF, as --skip-text, --redo-ocr or --force-ocr.",
        choices: ["skip", "redo", "force"],
      },
      "rotate-pages": { description: "Set a PDF's pages upright in a PDF.", choices: SWITCH },
      name: NAME_PARAMETER,
    },
    headers: PASSWORD_HEADER,
    body: "file",
    reply: named("Reading"),
    files: mediaTypesOf(DOCUMENT_FORMATS),
    warns: true,
    failures: UPLOAD_FAILURES,
    async handle({ request, query }) {
      const options = {
        ...optionsOf(query),
        scripts: scriptsIn(query) ?? scripts,
        password: passwordOf(request),
        maxPixels: limits.pixels,
      };
      using _place = admission.enter();
      const upload = await readUpload(request, limits, query.name);
      const { document, warnings } = await reading.run("readUpload", { upload, options }, [
        upload.bytes.buffer,
      ]);
      const headers = { "content-type": MEDIA_TYPES[options.format], ...warningHeaders(warnings) };
      return new Response(document as Uint8Array<ArrayBuffer>, { headers });
    },
  }];
}
