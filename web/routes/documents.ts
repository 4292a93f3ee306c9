/** Downloading the pages that are kept. */

import { UsageError } from "../../base/errors.ts";
import { type DocumentFormat, extensionOf } from "../../document/writer.ts";
import { FORMAT_ALIASES } from "../../job/reading.ts";
import { fileResponse } from "../http/bodies.ts";
import { HttpError } from "../http/failures.ts";
import type { Call, Route } from "../http/route.ts";
import { warningHeaders } from "../http/warnings.ts";
import type { ListedPage } from "../types.ts";
import { IDS, readFields } from "./fields.ts";
import { MEDIA_TYPES, mediaTypesOf, QUEUE_FAILURES } from "./formats.ts";
import { listOf, named, object, STRING } from "./schemas.ts";
import type { Services } from "./services.ts";

const IMAGE_EXTENSIONS = { png: ".png", jpeg: ".jpg", tiff: ".tif", pnm: ".pnm" } as const;
const FORMATS = [
  ...["pdf", "text", "json", "tsv", "hocr", "alto"] as const,
  ...["png", "jpeg", "tiff", "pnm"] as const,
];
type Format = typeof FORMATS[number];

function isImage(format: Format): format is Exclude<Format, DocumentFormat> {
  return format in IMAGE_EXTENSIONS;
}

interface Choice {
  readonly ids: readonly string[];
  readonly warnings?: readonly string[];
}

function chosenAmong(pages: readonly ListedPage[], { ids, number }: Call["query"]): Choice {
  if (ids !== undefined && number !== undefined) {
    throw new UsageError("give ids or number, not both");
  }
  if (ids !== undefined) return { ids: ids.split(",") };
  if (number !== undefined) {
    if (!/^\d+$/.test(number)) throw new UsageError(`number must be a number, not "${number}"`);
    const members = pages.filter(({ document }) => document === Number(number));
    if (members.length === 0) throw new HttpError(404, `there is no document ${number}`);
    return { ids: members.map(({ id }) => id) };
  }
  const skipped = pages.flatMap(({ skipped }, index) => skipped ? index + 1 : []);
  return {
    ids: pages.filter(({ skipped }) => !skipped).map(({ id }) => id),
    warnings: skipped.length > 0 ? [`skipped pages are left out: ${skipped.join(", ")}`] : [],
  };
}

async function download(services: Services, { query }: Call, choice: Choice): Promise<Response> {
  const { admission, store, reading } = services;
  const format = (query.format ?? "pdf") as Format, ids = [...new Set(choice.ids)];
  if (ids.length === 0) throw new HttpError(404, "there are no pages");
  if (ids.length > 1 && (format === "png" || format === "jpeg")) {
    throw new UsageError(`a ${format} file holds one page; name it with ids, or ask for tiff`);
  }
  using _place = admission.enter();
  // Also for a picture, since the text settles which way up it is.
  const pages = (await Promise.all(ids.map((id) => store.whenRead(id))))
    .map((page) => ({ ...page, folder: store.folderOf(page.id) }));
  const unread = pages.find(({ text }) => text !== "read");
  if (unread && !isImage(format) && format !== "pdf") {
    throw new HttpError(422, `page ${unread.id} could not be read: ${unread.error}`);
  }
  await using scratch = await store.scratch();
  const path = `${scratch.path}/document`;
  const ofFile = await reading.run("exportPages", { pages, format, path }).catch((error) => {
    // A page that was deleted meanwhile is told as that, and not as a missing file.
    for (const id of ids) store.get(id);
    throw error;
  });
  const ofPages = isImage(format)
    ? []
    : pages.flatMap(({ warnings = [], error }, index) =>
      (error ? [`it has no text: ${error}`] : warnings).map((text) => `page ${index + 1}: ${text}`)
    );
  const extension = isImage(format) ? IMAGE_EXTENSIONS[format] : extensionOf(format);
  const time = Temporal.Now.plainDateTimeISO().toString({ smallestUnit: "second" });
  const suffix = query.number === undefined ? "" : `-${query.number}`;
  const name = `scan-${time.replace("T", "-").replaceAll(":", "")}${suffix}${extension}`;
  return await fileResponse(path, {
    "content-type": MEDIA_TYPES[format],
    "content-disposition": `attachment; filename="${name}"`,
    ...warningHeaders([...choice.warnings ?? [], ...ofFile, ...ofPages]),
  });
}

export function documentRoutes(services: Services): Route[] {
  const format = {
    description: "A searchable pdf by default.",
    choices: FORMATS,
    aliases: FORMAT_ALIASES,
  };
  const common = {
    path: "/document",
    reply: named("Reading"),
    files: mediaTypesOf(FORMATS),
    warns: true,
    failures: QUEUE_FAILURES,
  };
  return [{
    ...common,
    method: "GET",
    id: "getDocument",
    summary: "Download pages as one file, once they have been read: by default, all not skipped.",
    query: {
      format,
      ids: { description: "Page ids with commas between." },
      number: { description: "The pages of this document, from 1." },
    },
    handle: (call) => download(services, call, chosenAmong(services.store.pages, call.query)),
  }, {
    ...common,
    method: "POST",
    id: "makeDocument",
    summary: "The same, for more ids than fit in a URL.",
    query: { format },
    body: object({ ids: listOf(STRING) }),
    async handle(call) {
      const { ids } = await readFields(call.request, { ids: IDS });
      if (!ids) throw new UsageError("the body must list ids");
      return await download(services, call, { ids });
    },
  }];
}
