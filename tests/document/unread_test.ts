import assert from "node:assert/strict";
import { markedPicture } from "../../document/checks/marked_picture.ts";
import { unreadWarning } from "../../document/unread.ts";
import { ORANGE } from "../../image/draw.ts";
import { createRaster } from "../../image/raster.ts";
import { pageOf } from "../support/built_pages.ts";

const boxes = (count) =>
  Array.from({ length: count }, (_, i) => ({ x: 100 * i + 90, y: 9, width: 50, height: 20 }));

Deno.test("unreadWarning() names the page and its first few places", () => {
  const warning = (count) => unreadWarning("a.tif", 2, pageOf([], { unread: boxes(count) }));
  assert.equal(warning(0), undefined);
  assert.equal(warning(1), "a.tif: page 2: what looks like print was not read at 90,9,50,20");
  assert.match(warning(7), /at 90,9,50,20 and 190,9,50,20 and 290,9,50,20 and 4 more$/);
});

Deno.test("markedPicture() frames unread print in orange", () => {
  const page = pageOf(["Read"], { unread: boxes(1) });
  const { data } = markedPicture(createRaster({ ...page, channels: 1, depth: 8 }), page, []);
  const at = 3 * (20 * page.width + 89);
  assert.deepEqual([...data.subarray(at, at + 3)], ORANGE);
});
