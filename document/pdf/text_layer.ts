/** Invisible text over a page: each word on its line's baseline, stretched to its ink. */

import type { Affine } from "../../ocr/geometry.ts";
import type { Box, Line, Page } from "../../ocr/page.ts";
import { number, numbers } from "./file.ts";
import { ASCENT, GLYPH_WIDTH, type GlyphlessFont } from "./glyphless_font.ts";

/** The name of the font among a page's resources. */
export const FONT_NAME = "PlatenText";

function lineOperators(line: Line, toPoints: Affine, font: GlyphlessFont): string {
  const [start, end] = line.baseline.map(({ x, y }) => toPoints.point(x, y));
  const length = Math.hypot(end.x - start.x, end.y - start.y) || 1;
  const along = { x: (end.x - start.x) / length, y: (end.y - start.y) / length };
  const isLevel = Math.abs(along.x) >= Math.abs(along.y);
  // One step across the line, in pixels, is this many points.
  const scale = isLevel
    ? Math.hypot(toPoints.xy, toPoints.yy)
    : Math.hypot(toPoints.xx, toPoints.yx);
  const size = Number((line.textHeight * scale / ASCENT).toFixed(1)) || 0.1;
  const edge = ({ x, y, width, height }: Box, side: -1 | 1): number => {
    const box = toPoints.bounds({ left: x, top: y, right: x + width, bottom: y + height });
    const middle = ((box.left + box.right) / 2 - start.x) * along.x +
      ((box.top + box.bottom) / 2 - start.y) * along.y;
    return Number(
      (middle + side * (isLevel ? box.right - box.left : box.bottom - box.top) / 2).toFixed(2),
    );
  };

  const words = line.words.filter(({ text }) => text !== "").map(({ text, characters }) => ({
    text,
    from: edge(characters[0].box, -1),
    to: edge(characters[characters.length - 1].box, 1),
  }));
  const show = (text: string, width: number): string => {
    const stretch = 100 * width / ([...text].length * GLYPH_WIDTH * size);
    return `${Math.max(stretch, 1).toFixed(1)} Tz${font.encode(text)}Tj`;
  };
  const origin = [Number(start.x.toFixed(2)), Number(start.y.toFixed(2))];
  let operators = `/${FONT_NAME} ${size} Tf ${
    numbers([along.x, along.y, -along.y, along.x, ...origin])
  } Tm\n`;
  let pen = 0;
  words.forEach(({ text, from, to }, i) => {
    operators += `${number(from - pen)} 0 Td ${show(text, to - from)}`;
    // Readers that go by distance and readers that go by the character both get their space.
    const next = words[i + 1];
    operators += next ? ` ${show(" ", Math.min(next.from - to, size * GLYPH_WIDTH))}\n` : "\n";
    pen = from;
  });
  return operators;
}

/** `toPoints` takes the page's pixels to the PDF page's own coordinates. Empty for no text. */
export function textLayer({ blocks }: Page, toPoints: Affine, font: GlyphlessFont): string {
  return blocks.map(({ lines }) =>
    `BT 3 Tr\n${lines.map((line) => lineOperators(line, toPoints, font)).join("")}ET\n`
  ).join("");
}
