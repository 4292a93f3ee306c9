/**
 * Plain text that keeps a page's indentation, columns and empty lines.
 *
 * Lines that share a baseline make a row, whatever their blocks. If the characters lie on one grid,
 * as in program text, each word goes to its own column of it. Otherwise rows are cut into cells at
 * wide gaps, and cells that share a left or a right edge share a tab stop. A page that is mostly
 * written from right to left is measured from its right edge.
 */

import { Affine } from "../../ocr/geometry.ts";
import type { Box, Line, Page } from "../../ocr/page.ts";
import { SCRIPTS } from "../../ocr/scripts.ts";
import { median, quantile } from "../../ocr/statistics.ts";
import { findGrid } from "./character_grid.ts";

/** In text heights: baselines nearer than this are one row. */
const ROW_TOLERANCE = 0.55;
/** In text heights: rows that lie further apart have an empty line between them, whatever else. */
const MAX_LEADING = 3.5;
/** More would only push the text off a screen. */
const MAX_EMPTY_LINES = 4;
/** In a line's own character widths: over one typewritten space with its bearings, and under two. */
const MIN_CELL_GAP = 1.9;
/** In character widths: the edges of a column differ by the bearings of their letters. */
const EDGE_TOLERANCE = 0.6;
/** A longer cell that ends where others do is justified prose, not a column of amounts. */
const MAX_RIGHT_ALIGNED_WORDS = 3;
const SPACES_BETWEEN_CELLS = 2;

/** Text with its place on the upright, level page. */
interface Span {
  readonly text: string;
  readonly left: number;
  readonly right: number;
}

interface PlacedLine {
  readonly y: number;
  readonly height: number;
  /** Pixels for each column of text. */
  readonly pitch: number;
  readonly words: readonly (Span & { readonly centres: readonly number[] })[];
  /** Whether it runs along its row with one column to a character, as it must to be on a grid. */
  readonly isRegular: boolean;
}

interface Cell extends Span {
  column: number;
}

const WIDE = /[\p{sc=Han}\u3000-\u30ff\uac00-\ud7a3\uff01-\uff60]/gu;

/** How many columns of a terminal a text takes. */
function columnsOf(text: string): number {
  return [...text.replace(/[\p{Mn}\p{Cf}]/gu, "").replace(WIDE, "..")].length;
}

function placed(line: Line, toLevel: Affine, spell: (text: string) => string): PlacedLine {
  const across = ({ x, y, width, height }: Box): Omit<Span, "text"> =>
    toLevel.bounds({ left: x, top: y, right: x + width, bottom: y + height });
  const words = line.words.filter(({ text }) => text !== "").map(({ text, box, characters }) => {
    const { left, right } = across(box);
    const centres = characters.map(({ box }) => across(box)).map((it) => (it.left + it.right) / 2);
    return { text: spell(text), left, right, centres };
  });
  const [from, to] = line.baseline.map(({ x, y }) => toLevel.point(x, y));
  const isLevel = Math.abs(to.y - from.y) <= Math.abs(to.x - from.x);
  const ink = words.reduce((sum, { left, right }) => sum + right - left, 0);
  return {
    y: (from.y + to.y) / 2,
    height: line.textHeight,
    // Narrow letters alone, such as a 1, would give too small a width.
    pitch: Math.max(
      isLevel ? ink / columnsOf(line.text.replaceAll(" ", "")) : 0,
      line.textHeight / 2,
    ),
    words,
    isRegular: isLevel && !line.text.match(WIDE) &&
      words.every(({ left }, i) => i === 0 || left > words[i - 1].left),
  };
}

/** Runs of items, by ascending value, that each lie within a tolerance of their first. */
function clusters<T>(
  items: readonly T[],
  valueOf: (it: T) => number,
  tolerance: (it: T) => number,
): T[][] {
  const groups: T[][] = [];
  for (const item of items.toSorted((a, b) => valueOf(a) - valueOf(b))) {
    const group = groups.at(-1);
    if (group && valueOf(item) - valueOf(group[0]) <= tolerance(item)) group.push(item);
    else groups.push([item]);
  }
  return groups;
}

function cellsOf({ words, pitch }: PlacedLine): Cell[] {
  const cells: Cell[] = [];
  for (const { text, left, right } of words) {
    const last = cells.at(-1);
    if (last && left - last.right < MIN_CELL_GAP * pitch) {
      cells[cells.length - 1] = {
        text: `${last.text} ${text}`,
        left: Math.min(last.left, left),
        right: Math.max(last.right, right),
        column: 0,
      };
    } else cells.push({ text, left, right, column: 0 });
  }
  return cells;
}

/** From the left, each stop goes to its place on the page, or as much further as its cells need. */
function setAtTabStops(rows: readonly Cell[][], pitch: number): void {
  const cells = rows.flat(), tolerance = (): number => EDGE_TOLERANCE * pitch;
  const origin = cells.reduce((least, { left }) => Math.min(least, left), Infinity);
  const before = new Map(rows.flatMap((row) => row.map((cell, i) => [cell, row[i - 1]] as const)));
  const company = (edge: "left" | "right"): Map<Cell, number> =>
    new Map(
      clusters(cells, (cell) => cell[edge], tolerance)
        .flatMap((group) => group.map((cell) => [cell, group.length] as const)),
    );
  const onLeft = company("left"), onRight = company("right");
  const edgeOf = (cell: Cell): "left" | "right" =>
    onRight.get(cell)! > onLeft.get(cell)! && cell.text.split(" ").length <= MAX_RIGHT_ALIGNED_WORDS
      ? "right"
      : "left";
  const stops = (["left", "right"] as const).flatMap((edge) =>
    clusters(cells.filter((cell) => edgeOf(cell) === edge), (cell) => cell[edge], tolerance)
      .map((group) => ({ edge, group, x: group[0][edge] }))
  ).sort((a, b) => a.x - b.x);

  for (const { edge, group, x } of stops) {
    const lead = ({ text }: Cell): number => edge === "right" ? columnsOf(text) : 0;
    const column = group.reduce((least, cell) => {
      const last = before.get(cell);
      const free = last ? last.column + columnsOf(last.text) + SPACES_BETWEEN_CELLS : 0;
      return Math.max(least, free + lead(cell));
    }, Math.round((x - origin) / pitch));
    for (const cell of group) cell.column = column - lead(cell);
  }
}

function arranged(rows: readonly PlacedLine[][]): Cell[][] {
  const lines = rows.flat(), byLeft = (a: Span, b: Span): number => a.left - b.left;
  const regular = lines.filter(({ isRegular }) => isRegular);
  const grid = 2 * regular.length > lines.length &&
    findGrid(regular.flatMap(({ words }) => words).map(({ centres }) => centres));
  if (grid) {
    const onGrid = (line: PlacedLine): Cell[] =>
      line.isRegular && grid.holds(line.words.flatMap(({ centres }) => centres))
        ? line.words.map((word) => ({ ...word, column: grid.columnOf(word.centres) }))
        : cellsOf(line).map((it) => ({ ...it, column: grid.columnOf([it.left + line.pitch / 2]) }));
    return rows.map((row) => row.flatMap(onGrid).sort(byLeft));
  }
  const cells = rows.map((row) => row.flatMap(cellsOf).sort(byLeft));
  setAtTabStops(cells, median(lines.flatMap(({ words, pitch }) => words.map(() => pitch))));
  return cells;
}

function emptyLinesBefore(rows: readonly PlacedLine[][]): number[] {
  const steps = rows.slice(1).map((row, i) => row[0].y - rows[i][0].y);
  const height = median(rows.flat().map(({ height }) => height));
  // Not the median: in program text, half of the steps may be over an empty line.
  const whole = steps.filter((step) => step > height);
  const leading = Math.min(
    whole.length > 0 ? quantile(whole, 0.25) : Infinity,
    MAX_LEADING * height,
  );
  const counts = steps.map((step) => Math.round(step / leading) - 1);
  return [0, ...counts.map((count) => Math.min(Math.max(count, 0), MAX_EMPTY_LINES))];
}

/** The page as text for a font of fixed width. `spell` rewrites each word before it is placed. */
export function spacedText(page: Page, spell: (text: string) => string = (text) => text): string {
  const all = page.blocks.flatMap(({ lines }) => lines).filter(({ text }) => text !== "");
  if (all.length === 0) return "";
  const rightToLeft = all.filter(({ script = "latin" }) => SCRIPTS[script].rightToLeft);
  const toLevel = Affine.rotation(page.orientation - page.skew)
    .followedBy(new Affine(2 * rightToLeft.length > all.length ? -1 : 1, 0, 0, 1, 0, 0));
  const lines = all.map((line) => placed(line, toLevel, spell));
  const rows = clusters(lines, ({ y }) => y, ({ height }) => ROW_TOLERANCE * height);
  const empty = emptyLinesBefore(rows);
  return arranged(rows).map((cells, row) => {
    let text = "", reached = 0;
    for (const cell of cells) {
      const spaces = Math.max(cell.column - reached, text ? 1 : 0);
      text += " ".repeat(spaces) + cell.text;
      reached += spaces + columnsOf(cell.text);
    }
    return `${"\n".repeat(empty[row])}${text}\n`;
  }).join("");
}
