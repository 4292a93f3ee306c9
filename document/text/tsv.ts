/** Tesseract's table: a row for each page, block, paragraph, line and word. */

import type { Box } from "../../ocr/page.ts";
import type { TextFormat } from "./text_format.ts";

const COLUMNS =
  "level page_num block_num par_num line_num word_num left top width height conf text";

function row(numbers: readonly number[], box: Box, confidence = "-1", text = ""): string {
  const path = [...numbers, 0, 0, 0, 0].slice(0, 5), cell = text.replace(/[\t\r\n]/g, " ");
  return [numbers.length, ...path, box.x, box.y, box.width, box.height, confidence, cell].join(
    "\t",
  );
}

export const TSV: TextFormat = {
  head: `${COLUMNS.replaceAll(" ", "\t")}\n`,
  body({ page }, ordinal) {
    const rows = [row([ordinal], { x: 0, y: 0, ...page })];
    page.blocks.forEach(({ box, lines }, block) => {
      const paragraph = [ordinal, block + 1, 1];
      rows.push(row([ordinal, block + 1], box), row(paragraph, box));
      lines.forEach(({ box, words }, line) => {
        rows.push(row([...paragraph, line + 1], box));
        words.forEach(({ box, confidence, text }, word) => {
          rows.push(
            row([...paragraph, line + 1, word + 1], box, (100 * confidence).toFixed(2), text),
          );
        });
      });
    });
    return `${rows.join("\n")}\n`;
  },
};
