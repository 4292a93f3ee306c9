/** What the bits of gocr's -v show of a page, from 2 upwards. */

import { writeOutput } from "../../base/files.ts";
import { BLUE, Drawing, GREEN, GREY, ORANGE, RED } from "../../image/draw.ts";
import { encodeImage } from "../../image/encode.ts";
import type { Raster } from "../../image/raster.ts";
import { crop } from "../../image/transform.ts";
import type { Engine } from "../../ocr/engine.ts";
import type { AnalysisOptions } from "../../ocr/layout/analyse.ts";
import type { Box, Character, Guess, Page } from "../../ocr/page.ts";
import { inkAt } from "../../ocr/taught/ink.ts";
import type { Say } from "./messages.ts";

const BOXES = 2, GLYPHS = 4, READINGS = 8, LINES = 16, PICTURES = 32;
/** The most that is drawn of a glyph in text; a larger one is thinned out. */
const MAX_COLUMNS = 78, MAX_ROWS = 40;
const DOUBTFUL = 0.9;

/** A bilevel picture drawn with # and dots. */
export function asText(glyph: Raster): string {
  const step = Math.ceil(Math.max(glyph.width / MAX_COLUMNS, glyph.height / MAX_ROWS));
  let text = "";
  for (let y = 0; y < glyph.height; y += step, text += "\n") {
    for (let x = 0; x < glyph.width; x += step) {
      text += inkAt(glyph, x, y) ? "#" : ".";
    }
  }
  return text;
}

function place({ x, y, width, height }: Box): string {
  return `x=${x} y=${y} dx=${width} dy=${height}`;
}

function reading({ text, confidence }: Guess): string {
  return `${JSON.stringify(text)} ${(100 * confidence).toFixed(1)} %`;
}

async function drawStages(
  { engine, raster, page, options }: Subject,
  bilevel: Raster,
): Promise<void> {
  const { glyphs, segments } = await engine.survey(raster, options);
  const found = new Drawing(bilevel), read = new Drawing(raster);
  for (const { box, dark } of glyphs) found.frame(box, dark ? BLUE : ORANGE);
  for (const { box } of segments) found.frame(box, GREEN);
  for (const block of page.blocks) {
    read.frame(block.box, GREY, 3);
    for (const { words, baseline: [start, end] } of block.lines) {
      read.line(start.x, start.y, end.x, end.y, BLUE);
      for (const { box, confidence } of words.flatMap(({ characters }) => characters)) {
        read.frame(box, confidence < DOUBTFUL ? RED : GREEN);
      }
    }
  }
  for (const [stage, picture] of [bilevel, found.raster, read.raster].entries()) {
    writeOutput(`out${stage + 1}0.png`, await encodeImage(picture, "png"));
  }
}

export interface Subject {
  readonly engine: Engine;
  readonly raster: Raster;
  readonly page: Page;
  readonly options: AnalysisOptions;
}

/** `only` lists the characters to show, with _ for the unknown ones. */
export async function showPage(
  subject: Subject,
  bits: number,
  only: string | undefined,
  say: Say,
): Promise<void> {
  const { engine, raster, page, options } = subject,
    bilevel = await engine.binarise(raster, options);
  const isWanted = ({ text, confidence }: Character): boolean =>
    !only || only.includes(confidence === 0 ? "_" : text);
  for (const [index, line] of page.blocks.flatMap(({ lines }) => lines).entries()) {
    if (bits & LINES) {
      say(
        `# line ${index + 1} ${place(line.box)} height=${line.textHeight.toFixed(1)} ${
          reading(line)
        }\n`,
      );
    }
    for (const character of line.words.flatMap(({ characters }) => characters).filter(isWanted)) {
      if (bits & (BOXES | GLYPHS | READINGS)) {
        say(`# box ${place(character.box)} ${reading(character)}\n`);
      }
      if (bits & (GLYPHS | READINGS)) say(asText(crop(bilevel, character.box)));
      if (bits & READINGS) {
        say(`# read as ${[character, ...character.alternatives].map(reading).join(", or ")}\n`);
      }
    }
  }
  if (bits & PICTURES) await drawStages(subject, bilevel);
}
