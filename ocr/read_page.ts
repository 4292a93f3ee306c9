/** The stages of reading a page, one after the other. */

import type { RasterFormat } from "../image/raster.ts";
import { assemble } from "./assemble.ts";
import { analyse, type Layout } from "./layout/analyse.ts";
import { arrange } from "./layout/reading_order.ts";
import type { RecogniseOptions, Stage } from "./options.ts";
import { orient, turned } from "./orient.ts";
import type { Orientation, Page } from "./page.ts";
import type { Plane } from "./plane.ts";
import { keepText, type ReadStrip, readStrips } from "./read_layout.ts";
import type { Crew } from "./reader/crew.ts";

interface Findings {
  readonly orientation: Orientation;
  readonly layout: Layout;
  readonly text: readonly ReadStrip[];
}

async function byRecogniser(
  crew: Crew,
  plane: Plane,
  options: RecogniseOptions,
): Promise<Findings> {
  const { orientation, layout, sample, unread } = await orient(crew, plane, options);
  const all = [...sample, ...await readStrips(crew, layout, unread, options)];
  const text = keepText(all, layout);
  options.log?.(
    "debug",
    `${layout.glyphs.length} glyphs; ${text.length} of ${all.length} strips are text`,
  );
  return { orientation, layout, text };
}

async function find(crew: Crew, plane: Plane, options: RecogniseOptions): Promise<Findings> {
  const { teaching, orientation = 0 } = options, { workspace } = crew;
  if (!teaching) return byRecogniser(crew, plane, options);
  const { layout, text } = teaching.only
    ? { layout: analyse(workspace, turned(workspace, plane, orientation), options), text: [] }
    : await byRecogniser(crew, plane, { ...options, orientation });
  if (teaching.only) options.onStage?.("layout");
  const { applyTeaching } = await import("./taught/apply.ts");
  return { orientation, layout, text: await applyTeaching(workspace, layout, text, teaching) };
}

export async function readPage(
  crew: Crew,
  plane: Plane,
  input: RasterFormat,
  options: RecogniseOptions,
): Promise<Page> {
  const { width, height, resolution } = input, { log } = options;
  const finished = (stage: Stage): void => {
    options.onStage?.(stage);
    options.signal?.throwIfAborted();
  };
  log?.("debug", `reading ${width} x ${height} pixels`);
  finished("grey");
  const { orientation, layout, text } = await find(crew, plane, options);
  finished("recognition");
  const blocks = assemble(
    arrange(text, { columns: options.columns, rules: layout.rules }),
    layout,
    input,
    options.spaceWidth,
  );
  finished("order");
  log?.(
    "debug",
    `turned by ${orientation} degrees; skew ${layout.skew} degrees; ${blocks.length} blocks`,
  );
  if (blocks.length === 0) log?.("warning", "no text was found");
  return { width, height, resolution, orientation, skew: layout.skew, blocks };
}
