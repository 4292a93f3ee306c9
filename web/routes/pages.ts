/** The pages that are kept: adding, arranging and showing them. */

import { UsageError } from "../../base/errors.ts";
import { fileResponse, noContent, readUpload } from "../http/bodies.ts";
import { HttpError } from "../http/failures.ts";
import type { Route } from "../http/route.ts";
import { pageFile } from "../store/page_files.ts";
import { IDS, oneOf, readFields, SWITCH, TEXT, wholeNumber } from "./fields.ts";
import {
  MEDIA_TYPES,
  NAME_PARAMETER,
  PASSWORD_HEADER,
  passwordOf,
  UPLOAD_FAILURES,
} from "./formats.ts";
import { BOOLEAN, INTEGER, listOf, named, object, ROTATION, STRING } from "./schemas.ts";
import { SCRIPT_PARAMETERS, scriptsIn } from "./scripts.ts";
import type { Services } from "./services.ts";

/** A page's pictures never change. */
const FOR_EVER = "private, max-age=31536000, immutable";

const PAGES = listOf(named("Page")), POSITION = { ...INTEGER, description: "From 0." };
const QUARTERS = oneOf([0, 90, 180, 270]);

const EDIT_FIELDS = {
  ids: IDS,
  rotation: QUARTERS,
  turn: QUARTERS,
  before: TEXT,
  after: TEXT,
  by: oneOf([-1, 1]),
  position: wholeNumber(0),
  skipped: SWITCH,
  split: SWITCH,
  deleted: SWITCH,
};

const EDIT = object({ ids: listOf(STRING) }, {
  rotation: ROTATION,
  turn: { ...ROTATION, description: "Degrees clockwise, added to each page's rotation." },
  before: { ...STRING, description: "Move them in front of this page, into its document." },
  after: { ...STRING, description: "Move them behind this page, into its document." },
  by: { enum: [-1, 1], description: "Move them past one page, or one border of documents." },
  position: POSITION,
  skipped: { ...BOOLEAN, description: "Leave them out of downloads, or restore them." },
  split: { ...BOOLEAN, description: "Whether a document begins at each." },
  deleted: { ...BOOLEAN, description: "Delete them, so that it can be undone." },
});

function arrangingRoutes({ store }: Services): Route[] {
  return [{
    method: "DELETE",
    path: "/pages",
    id: "deletePages",
    summary: "Delete pages for good.",
    query: { ids: { description: "Page ids with commas between. All pages by default." } },
    handle({ query }) {
      store.remove(query.ids?.split(","));
      return noContent();
    },
  }, {
    method: "PATCH",
    path: "/pages",
    id: "editPages",
    summary: "Rotate, move, skip, split or delete pages, in one step. The answer lists all pages.",
    body: EDIT,
    reply: PAGES,
    async handle({ request }) {
      const { ids, ...edit } = await readFields(request, EDIT_FIELDS);
      if (!ids) throw new UsageError("the body must list ids");
      for (const rivals of [["before", "after", "by", "position"], ["rotation", "turn"]]) {
        const given = rivals.filter((name) => name in edit);
        if (given.length > 1) throw new UsageError(`${given.join(" and ")} do not go together`);
      }
      store.edit({ ...edit, ids: [...new Set(ids)] });
      return Response.json(store.pages);
    },
  }, {
    method: "PATCH",
    path: "/pages/{page}",
    id: "arrangePage",
    summary: "Rotate a page, or move it. The answer lists all pages.",
    body: object({}, { rotation: ROTATION, position: POSITION }),
    reply: PAGES,
    async handle({ request, key }) {
      const { rotation, position } = EDIT_FIELDS;
      store.edit({ ...await readFields(request, { rotation, position }), ids: [key] });
      return Response.json(store.pages);
    },
  }, {
    method: "GET",
    path: "/undo",
    id: "getUndo",
    summary: "Tell which edit would be undone.",
    reply: object({}, { last: object({ id: STRING, description: STRING }) }),
    handle: () => Response.json({ last: store.lastEdit }),
  }, {
    method: "POST",
    path: "/undo",
    id: "undo",
    summary: "Take back the last edit of any client. The answer lists all pages.",
    query: { step: { description: "Do it only if the last edit has this id." } },
    reply: PAGES,
    failures: { 409: "There is nothing to undo, or another edit came later." },
    handle({ query: { step } }) {
      store.undo(step);
      return Response.json(store.pages);
    },
  }];
}

export function pageRoutes(services: Services): Route[] {
  const { store, admission, reading, limits } = services;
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
      reply: PAGES,
      handle: () => Response.json(store.pages),
    },
    {
      method: "POST",
      path: "/pages",
      id: "addPages",
      summary: "Keep every page of an image file or a PDF. They are read in the background.",
      query: { name: NAME_PARAMETER, ...SCRIPT_PARAMETERS },
      headers: PASSWORD_HEADER,
      body: "file",
      reply: PAGES,
      failures: { ...UPLOAD_FAILURES, 507: "No more pages can be kept." },
      async handle({ request, query }) {
        const scripts = scriptsIn(query) ?? services.scripts, password = passwordOf(request);
        using _place = admission.enter();
        const upload = await readUpload(request, limits, query.name), source = upload.name;
        await using scratch = await store.scratch();
        const order = {
          parent: scratch.path,
          maxPixels: limits.pixels,
          maxPages: store.room(),
          password,
        };
        const made = await reading.run("storeUpload", { upload, ...order }, [upload.bytes.buffer]);
        store.add(made.map((page) => ({ ...page, source, scripts })), scratch.path);
        return Response.json(store.pages.slice(store.pages.length - made.length));
      },
    },
    ...arrangingRoutes(services),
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
  ];
}
