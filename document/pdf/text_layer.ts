/** Invisible text over a page: each word on its line's baseline, stretched to its ink. */

import { Affine } from "../../ocr/geometry.ts";
import type { Box, Line, Page } from "../../ocr/page.ts";
import { numbers } from "./file.ts";
import { ASCENT, GLYPH_WIDTH, type GlyphlessFont } from "./glyphless_font.ts";
import { type Extent, shownWords } from "./shown_words.ts";

/** The name of the font among a page's resources. */
export const FONT_NAME = "PlatenText";

/** In ems. Where a baseline climbs more than half an em, poppler breaks the line and its order. */
const MAX_DRIFT = 0.48;

function hundredths(value: number): number {
  return Math.round(value * 100) / 100;
}

/**
 * The text runs along an axis of the page even where the line is tilted, and steps from word to
 * word: poppler cuts a word in two wherever its own baseline drifts.
 */
function lineOperators(line: Line, toPoints: Affine, font: GlyphlessFont): string {
  const [from, to] = line.baseline.map(({ x, y }) => toPoints.point(x, y));
  const direction = 90 * Math.round(Math.atan2(to.y - from.y, to.x - from.x) / (Math.PI / 2));
  const toPage = Affine.rotation(direction), toText = toPoints.followedBy(toPage.inverse());
  const [start, end] = line.baseline.map(({ x, y }) => toText.point(x, y));
  const size = hundredths(line.textHeight * Math.hypot(toText.yx, toText.yy) / ASCENT) || 0.01;
  const drift = Math.min(Math.max(end.y - start.y, -MAX_DRIFT * size), MAX_DRIFT * size);
  const slope = drift / (end.x - start.x || 1);

  const across = ({ x, y, width, height }: Box): Extent =>
    toText.bounds({ left: x, top: y, right: x + width, bottom: y + height });
  const words = shownWords(line, across, size).map((runs) => {
    const { left } = runs[0], { right } = runs[runs.length - 1];
    const y = hundredths((start.y + end.y + slope * (left + right - start.x - end.x)) / 2);
    return { runs, x: hundredths(left), y };
  });
  const shown = words.map(({ runs, x, y }, i) => {
    const last = words[i - 1] ?? { x: 0, y: 0 };
    const strings = runs.map(({ text, left, right }, run) => {
      const { length } = [...text], next = runs[run + 1];
      const stretch = 100 * ((next?.left ?? right) - left) / (length * GLYPH_WIDTH * size);
      // Readers that go by the character need the space. It is shown with its word, and a last lone
      // character gets one too: on a sparse page, PDFium takes a string of one for vertical writing.
      const space = !next && (i + 1 < words.length || length === 1) ? " " : "";
      return `${Math.max(stretch, 1).toFixed(1)} Tz${font.encode(text + space)}Tj`;
    });
    return `${numbers([x - last.x, y - last.y])} Td ${strings.join(" ")}\n`;
  });
  const axes = numbers([toPage.xx, toPage.yx, toPage.xy, toPage.yy, 0, 0]);
  return `/${FONT_NAME} ${size} Tf ${axes} Tm\n${shown.join("")}`;
}

/** `toPoints` takes the page's pixels to the PDF page's own coordinates. Empty for no text. */
export function textLayer({ blocks }: Page, toPoints: Affine, font: GlyphlessFont): string {
  return blocks.map(({ lines }) =>
    `BT 3 Tr\n${lines.map((line) => lineOperators(line, toPoints, font)).join("")}ET\n`
  ).join("");
}
