/**
 * Finds the places where ink may differ from its ground in hue alone, which a grey plane does not
 * show. Some of the rows are searched for edges that are strong in colour and weak in lightness.
 * Such edges gather in patches, and each patch gets the mix of channels that shows them best.
 */

import type { Raster } from "../../image/raster.ts";
import { clipped, enclosing, grown, type Rect } from "../geometry.ts";
import type { Workspace } from "../kernels/workspace.ts";
import { copySamples, type Mix } from "../plane.ts";
import { clusters, sum } from "../statistics.ts";

/** A part of a raster, in whole pixels, and how to make it grey. */
export interface HuePatch {
  readonly part: Rect;
  readonly mix: Mix;
}

/** In pixels: the smallest letters are crossed twice. */
const ROW_STEP = 3;
/** In pixels: JPEG spreads an edge of colour over about this many. */
const EDGE_SPAN = 3;
/** In levels, summed over the three channels. */
const MIN_STEP = 100;
/** Red on black has a step 3.3 times that of its lightness, and is plain enough in grey. */
const MIN_STEP_OVER_LIGHTNESS = 4;
/** In pixels: about a letter on a screen, so that a tile has edges of one ink. */
const TILE = 16;
/** In tiles: the word spaces of large type. */
const MAX_GAP = 3;
/** About three small letters. */
const MIN_EDGES = 24;
/** The part of a patch's edges that its first mix must miss for it to get a second. */
const MIN_MISSED = 0.15;
/** An edge is missed if it keeps less than this part of its step. */
const MIN_SHOWN = 0.35;

type Colour = [red: number, green: number, blue: number];

interface Tile extends Rect {
  count: number;
  /** The steps of its edges, each turned to point the same way as those before, and summed. */
  readonly step: Colour;
}

function dot(a: Colour, b: Colour): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

function addAligned(total: Colour, step: Colour): void {
  const sign = dot(total, step) < 0 ? -1 : 1;
  for (let i = 0; i < 3; i++) total[i] += sign * step[i];
}

/** The mix for most of the tiles, and then one for those that it misses. */
function mixesFor(tiles: readonly Tile[]): Mix[] {
  const axisOf = (some: readonly Tile[]): Colour => {
    const total: Colour = [0, 0, 0];
    for (const { step } of some) addAligned(total, step);
    return total;
  };
  const first = axisOf(tiles), edgesIn = ({ count }: Tile): number => count;
  const missed = tiles.filter(({ step }) =>
    Math.abs(dot(step, first)) < MIN_SHOWN * Math.hypot(...step) * Math.hypot(...first)
  );
  const hasSecond = sum(missed, edgesIn) > Math.max(MIN_MISSED * sum(tiles, edgesIn), MIN_EDGES);
  return (hasSecond ? [first, axisOf(missed)] : [first]).map((axis) => {
    const [red, green, blue] = axis.map((value) => Math.trunc(256 * value / sum(axis, Math.abs)));
    return [red, green, blue];
  });
}

/** The richest first. `isRead` says of a pixel whether it lies in text that has been read. */
export function findHuePatches(
  workspace: Workspace,
  raster: Raster,
  isRead: (x: number, y: number) => boolean,
): HuePatch[] {
  const { width, height, channels } = raster, { top: end, kernels } = workspace;
  if (channels < 3) return [];
  const whole = { left: 0, top: 0, right: width, bottom: height };
  const row = workspace.allocate(width * channels), found = workspace.allocate(width * 4);
  const memory = workspace.bytes(0, workspace.top), places = workspace.integers(found, width);
  const columns = Math.ceil(width / TILE) + MAX_GAP, tiles = new Map<number, Tile>();
  for (let y = 1; y < height; y += ROW_STEP) {
    copySamples(raster, y, whole, memory, row);
    const count = kernels
      .findHueEdges(row, width, channels, EDGE_SPAN, MIN_STEP, MIN_STEP_OVER_LIGHTNESS, found);
    for (let i = 0; i < count; i++) {
      const x = places[i], a = row + x * channels, b = a + EDGE_SPAN * channels;
      const left = x - x % TILE, top = y - y % TILE, key = top / TILE * columns + left / TILE;
      if (isRead(x + EDGE_SPAN / 2, y)) continue;
      let tile = tiles.get(key);
      if (!tile) {
        tile = { left, top, right: left + TILE, bottom: top + TILE, count: 0, step: [0, 0, 0] };
        tiles.set(key, tile);
      }
      tile.count++;
      addAligned(tile.step, [
        memory[a] - memory[b],
        memory[a + 1] - memory[b + 1],
        memory[a + 2] - memory[b + 2],
      ]);
    }
  }
  workspace.top = end;

  const steps = [-columns, 0, columns].flatMap((down) =>
    Array.from({ length: 2 * MAX_GAP + 1 }, (_, i) => down + i - MAX_GAP)
  );
  return clusters(tiles.keys(), (key) => steps.map((step) => key + step))
    .map((keys) => keys.flatMap((key) => tiles.get(key) ?? []))
    .map((patch) => ({ patch, edges: sum(patch, ({ count }) => count) }))
    .filter(({ edges }) => edges >= MIN_EDGES)
    .sort((a, b) => b.edges - a.edges)
    .flatMap(({ patch }) => {
      const part = clipped(grown(enclosing(patch), TILE, TILE / 2), whole);
      return mixesFor(patch).map((mix) => ({ part, mix }));
    });
}
