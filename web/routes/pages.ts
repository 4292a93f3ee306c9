/** The pages that are kept: adding, arranging, showing and downloading them. */

import { UsageError } from "../../base/errors.ts";
import { type DocumentFormat, extensionOf } from "../../document/writer.ts";
import { fileResponse, noContent, readUpload } from "../http/bodies.ts";
import { HttpError } from "../http/failures.ts";
import type { Call, Route } from "../http/route.ts";
import { pageFile } from "../store/page_files.ts";
import { oneOf, readFields, wholeNumber } from "./fields.ts";
import {
  MEDIA_TYPES,
  mediaTypesOf,
  NAME_PARAMETER,
  QUEUE_FAILURES,
  UPLOAD_FAILURES,
} from "./formats.ts";
import { INTEGER, listOf, named, object, ROTATION } from "./schemas.ts";
import type { Services } from "./services.ts";

const IMAGE_EXTENSIONS = { png: ".png", jpeg: ".jpg", tiff: ".tif", pnm: ".pnm" } as const;
const FORMATS = [
  ...["pdf", "text", "json", "tsv", "hocr", "alto"] as const,
  ...["png", "jpeg", "tiff", "pnm"] as const,
];
type Format = typeof FORMATS[number];

const IDS_PARAMETER = { description: "Page ids with commas between. All pages by default." };
/** A page's pictures never change. */
const FOR_EVER = "private, max-age=31536000, immutable";

function isImage(format: Format): format is Exclude<Format, DocumentFormat> {
  return format in IMAGE_EXTENSIONS;
}

function idsIn({ store }: Services, { query }: Call): string[] {
  return [...new Set(query.ids?.split(",") ?? store.pages.map(({ id }) => id))];
}

async function download(services: Services, call: Call): Promise<Response> {
  const { admission, store, state, reading } = services;
  const format = (call.query.format ?? "pdf") as Format, ids = idsIn(services, call);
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
  await using scratch = await state.scratch();
  const path = `${scratch.path}/document`;
  await reading.run("exportPages", { pages, format, path });
  const extension = isImage(format) ? IMAGE_EXTENSIONS[format] : extensionOf(format);
  const time = Temporal.Now.plainDateTimeISO().toString({ smallestUnit: "second" });
  const name = `scan-${time.replace("T", "-").replaceAll(":", "")}${extension}`;
  return await fileResponse(path, {
    "content-type": MEDIA_TYPES[format],
    "content-disposition": `attachment; filename="${name}"`,
  });
}

export function pageRoutes(services: Services): Route[] {
  const { store, admission, limits } = services;
  const picture = (kind: "view" | "thumbnail", id: string, summary: string): Route => ({
    method: "GET",
    path: `/pages/{page}/${kind}`,
    id,
    summary,
    files: ["image/jpeg"],
    handle: ({ key }) =>
      fileResponse(pageFile(store.folderOf(store.get(key).id), kind), {
        "content-type": "image/jpeg",
        "cache-control": FOR_EVER,
      }),
  });
  return [
    {
      method: "GET",
      path: "/pages",
      id: "listPages",
      summary: "List the pages in their order.",
      reply: listOf(named("Page")),
      handle: () => Response.json(store.pages),
    },
    {
      method: "POST",
      path: "/pages",
      id: "addPages",
      summary: "Keep every page of an image file or a PDF. They are read in the background.",
      query: { name: NAME_PARAMETER },
      body: "file",
      reply: listOf(named("Page")),
      failures: { ...UPLOAD_FAILURES, 507: "No more pages can be kept." },
      async handle({ request, query }) {
        using _place = admission.enter();
        const upload = await readUpload(request, limits, query.name);
        return Response.json(await store.addUpload(upload, limits.pixels));
      },
    },
    {
      method: "DELETE",
      path: "/pages",
      id: "deletePages",
      summary: "Delete pages.",
      query: { ids: IDS_PARAMETER },
      handle: (call) => store.remove(idsIn(services, call)).then(() => noContent()),
    },
    {
      method: "PATCH",
      path: "/pages/{page}",
      id: "arrangePage",
      summary: "Rotate a page, or move it. The answer lists all pages.",
      body: object({}, { rotation: ROTATION, position: { ...INTEGER, description: "From 0." } }),
      reply: listOf(named("Page")),
      async handle({ request, key }) {
        const { rotation, position } = await readFields(request, {
          rotation: oneOf([0, 90, 180, 270]),
          position: wholeNumber(0),
        });
        if (rotation !== undefined) store.rotate(key, rotation);
        if (position !== undefined) store.move(key, position);
        return Response.json(store.pages);
      },
    },
    picture("view", "getView", "Fetch a page at the size of a screen, before its rotation."),
    picture("thumbnail", "getThumbnail", "Fetch a small picture of a page, before its rotation."),
    {
      method: "GET",
      path: "/pages/{page}/words",
      id: "getWords",
      summary: "Fetch a page's words and their boxes, in the JSON of /ocr, once it has been read.",
      reply: named("Reading"),
      failures: { 422: "The page could not be read." },
      async handle({ key }) {
        const { id, text, error } = await store.whenRead(key);
        if (text !== "read") throw new HttpError(422, `the page could not be read: ${error}`);
        const headers = { "content-type": MEDIA_TYPES.json };
        return await fileResponse(pageFile(store.folderOf(id), "words"), headers);
      },
    },
    {
      method: "GET",
      path: "/document",
      id: "getDocument",
      summary: "Download pages as one file, once they have been read.",
      query: {
        format: { description: "A searchable pdf by default.", choices: FORMATS },
        ids: IDS_PARAMETER,
      },
      reply: named("Reading"),
      files: mediaTypesOf(FORMATS),
      failures: QUEUE_FAILURES,
      handle: (call) => download(services, call),
    },
  ];
}
