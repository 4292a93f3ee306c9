/** hOCR 1.2, as XHTML. */

import { VERSION } from "../../base/version.ts";
import type { Box, Line, Orientation, Word } from "../../ocr/page.ts";
import { attributes, escapeXml } from "../xml.ts";
import { percent, rounded, type TextFormat, type Writing, writingOf } from "./text_format.ts";

function open(
  tag: string,
  kind: string,
  id: string,
  box: Box,
  more: readonly string[] = [],
  writing?: Writing,
): string {
  const bbox = `bbox ${box.x} ${box.y} ${box.x + box.width} ${box.y + box.height}`;
  return `<${tag}${
    attributes({ class: kind, id, title: [bbox, ...more].join("; "), ...writing })
  }>`;
}

function wordElement({ box, text, confidence, bold, italic, struck }: Word, id: string): string {
  let content = escapeXml(text);
  if (struck) content = `<s>${content}</s>`;
  if (italic) content = `<em>${content}</em>`;
  if (bold) content = `<strong>${content}</strong>`;
  return `${
    open("span", "ocrx_word", id, box, [`x_wconf ${percent(confidence)}`])
  }${content}</span>`;
}

function direction({ box, baseline: [start, end] }: Line, orientation: Orientation): string {
  if (orientation !== 0) return `textangle ${orientation}`;
  const slope = (end.y - start.y) / Math.max(1, end.x - start.x);
  const offset = start.y + slope * (box.x - start.x) - (box.y + box.height);
  return `baseline ${rounded(slope, 4)} ${Math.round(offset)}`;
}

export const HOCR: TextFormat = {
  head: `<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE html>
<html xmlns="http://www.w3.org/1999/xhtml">
<head>
<title>Recognised text</title>
<meta http-equiv="Content-Type" content="text/html;charset=utf-8" />
<meta name="ocr-system" content="platen ${VERSION}" />
<meta name="ocr-capabilities" content="ocr_page ocr_carea ocr_par ocr_line ocrx_word ocrp_wconf ocrp_lang ocrp_dir" />
</head>
<body>
`,
  tail: "</body>\n</html>\n",
  body({ source, page }, ordinal, options) {
    const facts = [`image "${source.replace(/["\\]/g, "\\$&")}"`, `ppageno ${ordinal - 1}`];
    const { resolution } = page;
    if (resolution) facts.push(`scan_res ${Math.round(resolution.x)} ${Math.round(resolution.y)}`);
    const parts = [open("div", "ocr_page", `page_${ordinal}`, { x: 0, y: 0, ...page }, facts)];
    page.blocks.forEach(({ box, lines }, block) => {
      const blockId = `${ordinal}_${block + 1}`;
      // Some programs look for the language and direction only on the paragraph.
      const shared = writingOf(lines[0], options);
      parts.push(` ${open("div", "ocr_carea", `block_${blockId}`, box)}`);
      parts.push(`  ${open("p", "ocr_par", `par_${blockId}`, box, [], shared)}`);
      lines.forEach((line, index) => {
        const id = `${blockId}_${index + 1}`;
        parts.push(
          `   ${
            open(
              "span",
              "ocr_line",
              `line_${id}`,
              line.box,
              [direction(line, page.orientation)],
              writingOf(line, options),
            )
          }`,
          ...line.words.map((word, i) => `    ${wordElement(word, `word_${id}_${i + 1}`)}`),
          "   </span>",
        );
      });
      parts.push("  </p>", " </div>");
    });
    return `${parts.join("\n")}\n</div>\n`;
  },
};
