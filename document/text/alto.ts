/** ALTO 4.3. */

import { VERSION } from "../../base/version.ts";
import type { Box, Line } from "../../ocr/page.ts";
import { attributes } from "../xml.ts";
import { rounded, type TextFormat, type Writing, writingOf } from "./text_format.ts";

const NAMESPACE = "http://www.loc.gov/standards/alto/ns-v4#";

function place({ x, y, width, height }: Box): string {
  return attributes({ HPOS: x, VPOS: y, WIDTH: width, HEIGHT: height });
}

function lineElement({ box, words, baseline }: Line, id: string, { lang, dir }: Writing): string {
  const strings = words.map(({ box, text, confidence, bold, italic, struck }, i) => {
    const style =
      [bold && "bold", italic && "italics", struck && "strikethrough"].filter(Boolean).join(" ") ||
      undefined;
    const reading = attributes({ CONTENT: text, WC: rounded(confidence, 4), STYLE: style });
    return `      <String ID="word_${id}_${i + 1}"${place(box)}${reading}/>`;
  });
  const points = baseline.map(({ x, y }) => `${Math.round(x)},${Math.round(y)}`).join(" ");
  const writing = attributes({ LANG: lang, BASEDIRECTION: dir });
  return `     <TextLine ID="line_${id}"${place(box)} BASELINE="${points}"${writing}>\n` +
    `${strings.join("<SP/>\n")}\n     </TextLine>\n`;
}

export const ALTO: TextFormat = {
  head: `<?xml version="1.0" encoding="UTF-8"?>
<alto xmlns="${NAMESPACE}" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="${NAMESPACE} http://www.loc.gov/standards/alto/v4/alto-4-3.xsd">
 <Description>
  <MeasurementUnit>pixel</MeasurementUnit>
  <Processing ID="recognition">
   <processingSoftware>
    <softwareName>platen</softwareName>
    <softwareVersion>${VERSION}</softwareVersion>
   </processingSoftware>
  </Processing>
 </Description>
 <Layout>
`,
  tail: " </Layout>\n</alto>\n",
  body({ page }, ordinal, options) {
    const { width, height, orientation } = page;
    const blocks = page.blocks.map(({ box, lines }, index) => {
      const id = `${ordinal}_${index + 1}`,
        turn = attributes({ ROTATION: orientation || undefined });
      const elements = lines.map((line, i) =>
        lineElement(line, `${id}_${i + 1}`, writingOf(line, options))
      );
      return `    <TextBlock ID="block_${id}"${place(box)}${turn}>\n` +
        `${elements.join("")}    </TextBlock>\n`;
    });
    const facts = { ID: `page_${ordinal}`, PHYSICAL_IMG_NR: ordinal, WIDTH: width, HEIGHT: height };
    return `  <Page${attributes(facts)}>\n   <PrintSpace${
      place({ x: 0, y: 0, width, height })
    }>\n` +
      `${blocks.join("")}   </PrintSpace>\n  </Page>\n`;
  },
};
