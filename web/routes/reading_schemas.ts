/** The JSON of `platen ocr -f json` as OpenAPI schemas. docs/formats.md describes it. */

import { SCRIPTS } from "../../ocr/scripts.ts";
import { BOOLEAN, type Fields, INTEGER, listOf, named, NUMBER, object } from "./schemas.ts";
import { ROTATION, STRING } from "./schemas.ts";

const BOX = named("Box");
const CONFIDENCE = { ...NUMBER, description: "The estimated chance, from 0 to 1, of being right." };
const GUESS = { text: STRING, confidence: CONFIDENCE };
const POINT = object({ x: NUMBER, y: NUMBER });

export const READING_SCHEMAS: Fields = {
  Box: {
    ...object({ x: NUMBER, y: NUMBER, width: NUMBER, height: NUMBER }),
    description: "In pixels of the input, from its top left corner.",
  },
  Character: object({ ...GUESS, box: BOX, alternatives: listOf(object(GUESS)) }),
  Word: object({
    ...GUESS,
    box: BOX,
    characters: listOf(named("Character")),
    bold: BOOLEAN,
    italic: BOOLEAN,
  }, { struck: { ...BOOLEAN, description: "A line is drawn through it." } }),
  Line: object({
    ...GUESS,
    box: BOX,
    words: { ...listOf(named("Word")), description: "In logical order." },
    baseline: listOf(POINT),
    textHeight: NUMBER,
  }, { script: { enum: Object.keys(SCRIPTS), description: "Latin where it is absent." } }),
  Block: object({ box: BOX, confidence: CONFIDENCE, lines: listOf(named("Line")) }),
  Barcode: object({ kind: STRING, text: STRING, box: BOX }),
  PageReading: object({
    source: STRING,
    number: INTEGER,
    width: INTEGER,
    height: INTEGER,
    orientation: ROTATION,
    skew: NUMBER,
    blocks: { ...listOf(named("Block")), description: "In reading order." },
  }, {
    resolution: { ...POINT, description: "Dots per inch." },
    unread: { ...listOf(BOX), description: "What looks like print and was not read." },
    barcodes: { ...listOf(named("Barcode")), description: "Only where they were asked for." },
  }),
  Reading: object({ version: INTEGER, pages: listOf(named("PageReading")) }),
};
