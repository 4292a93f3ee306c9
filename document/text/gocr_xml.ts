/** gocr's XML. Its readers match lines of text, so each element has its own, attributes in order. */

import type { Box, Character, Line } from "../../ocr/page.ts";
import { escapeXmlAsAscii } from "../xml.ts";
import { percent, type TextFormat } from "./text_format.ts";

function place({ x, y, width, height }: Box): string {
  return `x="${x}" y="${y}" dx="${width}" dy="${height}"`;
}

function characterElement(character: Character): string {
  const guesses = [character, ...character.alternatives].filter(({ confidence }) => confidence > 0);
  const weights = guesses.map(({ confidence }) => percent(confidence)).join();
  const texts = escapeXmlAsAscii(guesses.map(({ text }) => text).join());
  const readings = guesses.length > 0
    ? ` numac="${guesses.length}" weights="${weights}" achars="${texts}"`
    : "";
  return ` <box ${place(character.box)} value="${
    escapeXmlAsAscii(character.text)
  }"${readings} />\n`;
}

function lineElement({ box, words }: Line, number: number): string {
  const parts = words.map(({ box: { x }, characters }, i) => {
    const boxes = characters.map(characterElement).join("");
    if (i === 0) return boxes;
    const from = words[i - 1].box.x + words[i - 1].box.width;
    return ` <space ${place({ ...box, x: from, width: Math.max(0, x - from) })} />\n${boxes}`;
  });
  return `<line ${place(box)} value="${number}">\n${parts.join("")}</line>\n`;
}

export const GOCR_XML: TextFormat = {
  body({ page, strays = [] }) {
    const whole = place({ x: 0, y: 0, ...page });
    let count = 0;
    const blocks = page.blocks.map(({ box, lines }) =>
      `<block ${place(box)}>\n${lines.map((line) => lineElement(line, ++count)).join("")}</block>\n`
    );
    if (strays.length > 0) {
      // Line 0 is where gocr, too, puts what belongs to no line.
      const boxes = strays.map((box) => ` <box ${place(box)} value="_" />\n`).join("");
      blocks.push(`<block ${whole}>\n<line ${whole} value="0">\n${boxes}</line>\n</block>\n`);
    }
    return `<page ${whole}>\n${blocks.join("")}</page>\n`;
  },
};
