/** The stages of reading a page, one after the other. docs/architecture.md lists them. */

import type { RasterFormat } from "../image/raster.ts";
import { assemble, boxWithin, scriptOf } from "./assemble.ts";
import { Findings, levelToInput, mapBetween } from "./findings.ts";
import { enclosing, heightOf, type Rect } from "./geometry.ts";
import { analyse } from "./layout/analyse.ts";
import { isBetweenGrounds } from "./layout/edges.ts";
import { arrange, type OrderOptions, type Placed } from "./layout/reading_order.ts";
import { asOne, vouchedText } from "./modes.ts";
import type { RecogniseOptions, Stage } from "./options.ts";
import { orient, turned } from "./orient.ts";
import type { Block, Orientation, Page } from "./page.ts";
import type { Plane } from "./plane.ts";
import { type ReadStrip, readStrips, type View } from "./read_layout.ts";
import type { Reader } from "./reader/reader.ts";
import { SCRIPTS } from "./scripts.ts";
import { lookAgain, type Source } from "./second_looks.ts";
import { keepText } from "./sift.ts";
import { median } from "./statistics.ts";
import { findUnread } from "./unread.ts";
import { acrossColumns } from "./vertical.ts";

interface PageText {
  readonly orientation: Orientation;
  /** The first look, with all its strips, text or not. */
  readonly first: View;
  readonly level: readonly ReadStrip[];
  readonly aslant: readonly View[];
  /** Strips that read well, but run across vertical text. */
  readonly vertical?: readonly ReadStrip[];
}

async function byRecogniser(
  reader: Reader,
  plane: Plane,
  source: Source,
  options: RecogniseOptions,
): Promise<PageText> {
  const { orientation, layout, sample, rest } = await orient(reader, plane, options);
  const first = { layout, strips: [...sample, ...await readStrips(reader, layout, rest, options)] };
  const isPage = (options.mode ?? "page") === "page";
  const strips = isPage ? keepText(first, options) : await vouchedText(reader, first, options);
  options.log?.(
    "debug",
    `${layout.glyphs.length} glyphs; ${strips.length} of ${first.strips.length} strips are text`,
  );
  if (!isPage) return { orientation, first, level: strips, aslant: [] };
  const findings = new Findings({ layout, strips });
  await lookAgain(reader, source, first, findings, options);
  const level = findings.level();
  const vertical = new Set(acrossColumns(level, [...level, ...first.strips], layout.letterHeight));
  return {
    orientation,
    first,
    level: level.filter((strip) => !vertical.has(strip)),
    aslant: findings.turned(),
    vertical: [...vertical],
  };
}

async function findText(
  reader: Reader,
  plane: Plane,
  source: Source,
  options: RecogniseOptions,
): Promise<PageText> {
  const { teaching, mode = "page", orientation = 0 } = options, { workspace } = reader;
  if (!teaching && mode === "page") return byRecogniser(reader, plane, source, options);
  let text: PageText;
  if (teaching?.only) {
    const layout = analyse(workspace, turned(workspace, plane, orientation), options);
    text = { orientation, first: { layout, strips: [] }, level: [], aslant: [] };
    options.onStage?.("layout");
  } else text = await byRecogniser(reader, plane, source, { ...options, orientation });
  if (!teaching) return text;
  const { applyTeaching } = await import("./taught/apply.ts");
  return {
    ...text,
    level: await applyTeaching(workspace, text.first.layout, text.level, teaching),
  };
}

function orderFor({ layout, strips }: View, { columns, mode }: RecogniseOptions): OrderOptions {
  const { rightToLeft } = SCRIPTS[scriptOf(strips)];
  return { columns: mode === "block" ? false : columns, rightToLeft, rules: layout.rules };
}

/** Each view that is aslant takes its place among the level blocks as a whole. */
function blocksOf(
  { first: { layout }, level, aslant }: PageText,
  input: RasterFormat,
  options: RecogniseOptions,
): Block[] {
  const { mode = "page", spaceWidth } = options;
  if (mode !== "page" && mode !== "block" && level.length > 0) {
    return assemble([[asOne(level, mode)]], layout, input, spaceWidth);
  }
  const asides = aslant.map((view) => {
    const place = mapBetween(view.layout, layout).bounds(enclosing(view.strips));
    const size = Math.min(median(view.strips.map(({ size }) => size)), heightOf(place));
    return { ...place, size, baseline: [place.bottom], apart: true, view };
  });
  const items: (ReadStrip | Placed & { view: View })[] = [...level, ...asides];
  return arrange(items, orderFor({ layout, strips: level }, options)).flatMap((lines) => {
    const [[item]] = lines;
    if (!("view" in item)) return assemble([lines as ReadStrip[][]], layout, input, spaceWidth);
    const { view } = item;
    return assemble(arrange(view.strips, orderFor(view, options)), view.layout, input, spaceWidth);
  });
}

export async function readPage(
  reader: Reader,
  plane: Plane,
  source: Source,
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
  const text = await findText(reader, plane, source, options);
  finished("recognition");
  const { orientation, first, level, aslant, vertical } = text, { skew } = first.layout;
  const blocks = blocksOf(text, input, options), toInput = levelToInput(first.layout);
  const isEdge = (area: Rect): boolean => isBetweenGrounds(reader.workspace, first.layout, area);
  const unread = findUnread(first, level, aslant, { withheld: vertical, isEdge })
    .map((area) => boxWithin(toInput.bounds(area), input));
  for (const word of level.flatMap(({ marks }) => marks.filter(({ isUnread }) => isUnread))) {
    unread.push(boxWithin(first.layout.plane.toInput.bounds(word), input));
  }
  finished("order");
  log?.("debug", `turned by ${orientation} degrees; skew ${skew} degrees; ${blocks.length} blocks`);
  if (blocks.length === 0) log?.("warning", "no text was found");
  return { width, height, resolution, orientation, skew, blocks, unread };
}
