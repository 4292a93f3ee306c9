/**
 * Reads a picture that the caller knows to be a block, a line, a word or a character. Little is
 * sifted out, and if page analysis finds no strip, all the ink is read as one.
 */

import { enclosing, heightOf, overlapY, type Rect } from "./geometry.ts";
import type { Layout } from "./layout/analyse.ts";
import type { Strip } from "./layout/strips.ts";
import type { Mode, RecogniseOptions } from "./options.ts";
import { contentOf } from "./plane.ts";
import { type ReadStrip, readStrips, type View, worth } from "./read_layout.ts";
import type { Reader } from "./reader/reader.ts";
import { keepText, withoutRivals } from "./sift.ts";

/** The part of a crop's height that its capitals are taken to have, where its ink does not say. */
const CROP_FILL = 0.6;
/** Ink that is lower than this part of that is a dash or a stop. */
const MIN_INK = 0.4;
const MID_GREY = 128;

function wholeStrip({ glyphs, plane }: Layout): Strip {
  const content = contentOf(plane), ink: Rect = glyphs.length > 0 ? enclosing(glyphs) : content;
  const usual = CROP_FILL * heightOf(content), isLow = heightOf(ink) < MIN_INK * usual;
  const size = isLow ? usual : heightOf(ink);
  const bottom = isLow ? (content.top + content.bottom + size) / 2 : ink.bottom;
  const dark = glyphs[0]?.dark ?? plane.paper >= MID_GREY, baseline = [bottom, bottom];
  return { ...ink, top: bottom - size, bottom, dark, size, baseline, glyphCount: glyphs.length };
}

/** The text of a view whose caller vouches for it. */
export async function vouchedText(
  reader: Reader,
  view: View,
  options: RecogniseOptions,
): Promise<ReadStrip[]> {
  const { layout } = view, hasMarks = ({ marks }: ReadStrip): boolean => marks.length > 0;
  const text = keepText(view, options);
  if (text.length > 0) return text;
  const read = withoutRivals(view.strips.filter(hasMarks), layout.letterHeight);
  if (read.length > 0) return read;
  return (await readStrips(reader, layout, [wholeStrip(layout)], options)).filter(hasMarks);
}

/** The strips of the one line, word or character that is best, from left to right. */
export function asOne(text: readonly ReadStrip[], mode: Mode): ReadStrip[] {
  const best = text.reduce((a, b) => worth(b) > worth(a) ? b : a);
  if (mode === "character") {
    const mark = best.marks.reduce((a, b) => b.confidence > a.confidence ? b : a);
    return [{ ...best, marks: [mark] }];
  }
  const line = text.filter((strip) => overlapY(strip, best) > 0).sort((a, b) => a.left - b.left);
  if (mode === "line") return line;
  const marks = line.flatMap(({ marks }) => marks).map((mark) => ({ ...mark, startsWord: false }));
  return [{ ...best, ...enclosing(line), marks }];
}
