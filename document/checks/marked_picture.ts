import { Drawing, GREEN, GREY, ORANGE, RED } from "../../image/draw.ts";
import type { Raster } from "../../image/raster.ts";
import type { Page } from "../../ocr/page.ts";
import type { Verdict } from "./expectations.ts";

/** The picture with its words framed in grey, unread print in orange, and finds in green or red. */
export function markedPicture(
  raster: Raster,
  page: Page,
  verdicts: readonly Verdict[],
  pageIndex = 0,
): Raster {
  const drawing = new Drawing(raster), thickness = 2 + Math.floor(raster.width / 1200);
  for (const { words } of page.blocks.flatMap(({ lines }) => lines)) {
    for (const { box } of words) drawing.frame(box, GREY);
  }
  for (const box of page.unread ?? []) drawing.frame(box, ORANGE, thickness);
  for (const { holds, sighting } of verdicts.toSorted((a, b) => +b.holds - +a.holds)) {
    if (sighting?.pageIndex === pageIndex) {
      drawing.frame(sighting.box, holds ? GREEN : RED, thickness);
    }
  }
  return drawing.raster;
}
