/** Pages of known text, drawn by ImageMagick. */

import assert from "node:assert/strict";
import { runPeer } from "./process.ts";

export const LINES = [
  "Order 58213 for the Northern Paper Company",
  "The balance of 740 euros is due in March",
  "Kindly return the signed copy to our office",
];
export const TEXT = `${LINES.join("\n")}\n`;

/** Runs a peer that must succeed, and returns its result. */
export async function succeed(debianPackage, program, args, options) {
  const result = await runPeer(debianPackage, program, args, options);
  assert.equal(result.status, 0, `${program}: ${result.stderr}${result.stdout.slice(0, 500)}`);
  return result;
}

export async function magick(...args) {
  return (await succeed("imagemagick", "convert", args.flat())).bytes;
}

/** Arguments that set lines of text, 80 pixels apart. */
export function lettering(
  lines,
  { x = 40, y = 80, font = "Liberation-Sans", size = 48, leading = 80 } = {},
) {
  const literal = (line) => line.replace(/[\\%]/g, "$&$&");
  return [
    ...["-font", font, "-pointsize", String(size)],
    ...lines.flatMap((line, i) => ["-annotate", `+${x}+${y + leading * i}`, literal(line)]),
  ];
}

/** Writes a 300 dpi page to `path`, after the further ImageMagick operations `then`. */
export async function drawPage(
  path,
  lines = LINES,
  { size = "1500x330", then = [], ...type } = {},
) {
  const resolution = ["-units", "PixelsPerInch", "-density", "300"];
  const page = ["-size", size, "xc:white", ...lettering(lines, type), "-colorspace", "Gray"];
  await magick(page, "-depth", "8", then, resolution, path);
  return path;
}

export const LEFT_COLUMN = [
  "The river rises in the hills and runs",
  "south through farms and orchards, and",
  "then it turns towards the old harbour",
  "where the fishing boats are tied up in",
  "winter, when the storms keep the crews",
  "at home for days and weeks together.",
];
export const RIGHT_COLUMN = [
  "A second column tells of the market,",
  "which opens early and closes at noon,",
  "selling bread, cheese, apples and fish",
  "to those who come down from the town",
  "with baskets and a list of all that is",
  "wanted for the dinner on the next day.",
];

export function drawColumns(path) {
  const type = { font: "Liberation-Serif", leading: 58 };
  const right = lettering(RIGHT_COLUMN, { ...type, x: 890 });
  return drawPage(path, LEFT_COLUMN, { ...type, size: "1750x450", then: right });
}

export function wordsOf(text) {
  return text.split(/\s+/).filter(Boolean);
}

export async function pdfText(path, ...flags) {
  return (await succeed("poppler-utils", "pdftotext", [...flags, path, "-"])).stdout;
}

/** Writes a small 300 dpi page that bears only a Code 128 barcode. */
export async function drawBarcode(path, text) {
  await succeed("zint", "zint", ["--barcode=CODE128", "--scale=2", "-d", text, "-o", path]);
  const page = ["-gravity", "center", "-background", "white", "-extent", "800x400"];
  await magick(path, page, "-units", "PixelsPerInch", "-density", "300", path);
  return path;
}
