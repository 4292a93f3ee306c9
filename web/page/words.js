// @ts-check
/** Invisible text laid over the words of a picture, so that they can be selected and copied. */

import { make } from "./dom.js";

/** @import { Box, Line } from "../../ocr/page.ts" */

/** A line's box reaches this far above and below its baseline, in heights of a capital. */
const ASCENT = 1.15, DESCENT = 0.35;
/** Words less sure than this are marked in another colour. */
const DOUBTFUL = 0.7;

const ruler = /** @type {CanvasRenderingContext2D} */ (make("canvas").getContext("2d"));

/**
 * Text stretched to a width, in the ruler's font.
 * @param {string} text
 * @param {number} width
 * @param {Partial<HTMLSpanElement>} properties
 */
function stretched(text, width, properties = {}) {
  const span = make("span", properties, text), natural = ruler.measureText(text).width || 1;
  span.style.width = `${natural}px`;
  span.style.marginRight = `${width - natural}px`;
  span.style.scale = `${width / natural} 1`;
  return span;
}

/**
 * In pixels of the image. A line may run in any direction.
 * @param {Line} line
 */
export function lineElement({ baseline: [from, to], textHeight, words }) {
  const angle = Math.atan2(to.y - from.y, to.x - from.x), height = (ASCENT + DESCENT) * textHeight;
  const cos = Math.cos(angle), sin = Math.sin(angle);
  /** @type {(box: Box) => [start: number, end: number]} */
  const along = ({ x, y, width, height }) => {
    const middle = (x + width / 2 - from.x) * cos + (y + height / 2 - from.y) * sin;
    const length = Math.abs(cos) > Math.abs(sin) ? width : height;
    return [middle - length / 2, middle + length / 2];
  };
  const font = ruler.font = `${Math.max(12, Math.round(textHeight))}px sans-serif`;
  const element = make("div"), [first] = words.length > 0 ? along(words[0].box) : [0];
  let at = first;
  for (const [index, { text, box, confidence }] of words.entries()) {
    const [start, end] = along(box), className = confidence < DOUBTFUL ? "word doubtful" : "word";
    if (index > 0) element.append(stretched(" ", Math.max(0, start - at)));
    at = Math.max(at, start);
    const title = `${text} (${Math.round(100 * confidence)} % sure)`, width = Math.max(1, end - at);
    element.append(stretched(text, width, { className, title }));
    at += width;
  }
  Object.assign(element.style, {
    font,
    lineHeight: `${height}px`,
    left: `${from.x}px`,
    top: `${from.y}px`,
    transform: `rotate(${angle}rad) translate(${first}px, ${-ASCENT * textHeight}px)`,
  });
  return element;
}
