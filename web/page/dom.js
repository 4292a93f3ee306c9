// @ts-check
/** Finding and making elements. Text only ever goes in as text, never as markup. */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} id
 */
export function find(tag, id) {
  const element = document.querySelector(`${tag}#${id}`);
  if (!element) throw new Error(`the page has no ${tag}#${id}`);
  return /** @type {HTMLElementTagNameMap[Tag]} */ (element);
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/**
 * A drawing of one path in a square.
 * @param {number} side
 * @param {string} outline
 */
export function drawing(side, outline) {
  const [svg, path] = ["svg", "path"]
    .map((tag) => document.createElementNS("http://www.w3.org/2000/svg", tag));
  svg.setAttribute("viewBox", `0 0 ${side} ${side}`);
  svg.ariaHidden = "true";
  path.setAttribute("d", outline);
  svg.append(path);
  return svg;
}

/**
 * Also fetches a picture again that failed to come while the server was gone.
 * @param {HTMLImageElement} picture
 * @param {string} source
 */
export function showPicture(picture, source) {
  const hasFailed = picture.complete && picture.naturalWidth === 0;
  if (picture.getAttribute("src") === source && !hasFailed) return;
  // The last picture would stay, stretched, until this one has come.
  picture.removeAttribute("src");
  picture.src = source;
}

/**
 * @param {number} number
 * @param {string} noun
 */
export function counted(number, noun) {
  return `${number} ${noun}${number === 1 ? "" : "s"}`;
}

/** @param {string} message One of the server's, which are written for a command line. */
export function sentence(message) {
  return `${message[0].toUpperCase()}${message.slice(1)}.`;
}

/** @param {number} milliseconds */
export function pause(milliseconds) {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

/**
 * @param {number} value
 * @param {number} min
 * @param {number} max
 */
export function clamp(value, min, max) {
  return Math.max(min, Math.min(max, value));
}
