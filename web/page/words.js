// @ts-check
/** A page's lines: as text to read, and laid invisibly over the picture to be selected there. */

import { make } from "./dom.js";

/** @import { Box, Line } from "../../ocr/page.ts" */

/** A line's box reaches this far above and below its baseline, in heights of a capital. */
const ASCENT = 1.15, DESCENT = 0.35;
/** Words less sure than this are marked in another colour. */
const DOUBTFUL = 0.7;
/** @type {readonly Line["script"][]} */
const RIGHT_TO_LEFT = ["arabic", "hebrew"];

const ruler = /** @type {CanvasRenderingContext2D} */ (make("canvas").getContext("2d"));

/** @param {Line} line */
function directionOf({ script }) {
  return RIGHT_TO_LEFT.includes(script) ? "rtl" : "ltr";
}

/**
 * Each word with what stands before it in the line's text: a space, or in some scripts nothing.
 * @param {Line} line
 */
function spaced({ text, words }) {
  let at = 0;
  return words.map((word) => {
    const space = text[at] === " " ? " " : "";
    at += space.length + word.text.length;
    return { space, word };
  });
}

/** @param {Line} line */
export function lineText(line) {
  const parts = spaced(line)
    .flatMap(({ space, word: { text, struck } }) => [space, struck ? make("s", {}, text) : text]);
  return make("span", { dir: directionOf(line) }, ...parts, "\n");
}

/**
 * Text stretched to a width, in the ruler's font.
 * @param {string} text
 * @param {number} width
 * @param {Partial<HTMLSpanElement>} properties
 */
function stretched(text, width, properties = {}) {
  const span = make("span", properties, text), natural = ruler.measureText(text).width || 1;
  span.style.width = `${natural}px`;
  span.style.marginInlineEnd = `${width - natural}px`;
  span.style.scale = `${width / natural} 1`;
  return span;
}

/**
 * In pixels of the image. A line may run in any direction. Its words stand in logical order, so
 * that they are copied in it, and each is shifted to its place in the picture.
 * @param {Line} line
 */
export function lineOverlay(line) {
  const { baseline: [from, to], textHeight, words } = line, dir = directionOf(line);
  const angle = Math.atan2(to.y - from.y, to.x - from.x), height = (ASCENT + DESCENT) * textHeight;
  const cos = Math.cos(angle), sin = Math.sin(angle), sign = dir === "rtl" ? -1 : 1;
  /** @type {(box: Box) => [start: number, end: number]} In the direction of reading. */
  const along = ({ x, y, width, height }) => {
    const middle = sign * ((x + width / 2 - from.x) * cos + (y + height / 2 - from.y) * sin);
    const length = Math.abs(cos) > Math.abs(sin) ? width : height;
    return [middle - length / 2, middle + length / 2];
  };
  const font = ruler.font = `${Math.max(12, Math.round(textHeight))}px sans-serif`;
  const element = make("div", { dir }), edges = words.flatMap(({ box }) => along(box));
  const first = Math.min(...edges), last = Math.max(...edges);
  let at = first;
  for (const { space, word: { text, box, confidence } } of spaced(line)) {
    const [start, end] = along(box), className = confidence < DOUBTFUL ? "word doubtful" : "word";
    const gap = space ? Math.max(0, start - at) : 0;
    if (space) element.append(stretched(space, gap));
    const title = `${text} (${Math.round(100 * confidence)} % sure)`;
    const span = stretched(text, end - start, { className, title });
    span.style.marginInlineStart = `${start - at - gap}px`;
    element.append(span);
    at = end;
  }
  const left = dir === "rtl" ? -last : first;
  Object.assign(element.style, {
    font,
    lineHeight: `${height}px`,
    left: `${from.x}px`,
    top: `${from.y}px`,
    width: `${last - first}px`,
    transform: `rotate(${angle}rad) translate(${left}px, ${-ASCENT * textHeight}px)`,
  });
  return element;
}

/** @param {Box} box What looks like print and was not read. */
export function unreadMark({ x, y, width, height }) {
  const mark = make("mark", { title: "This looks like print, and was not read." });
  const place = { left: `${x}px`, top: `${y}px`, width: `${width}px`, height: `${height}px` };
  Object.assign(mark.style, place);
  return mark;
}
