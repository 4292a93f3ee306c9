// @ts-check
/** The scan area in fractions of the bed, and its translation to and from a device's options. */

import { rangeOf } from "./controls.js";
import { clamp } from "./dom.js";

/** @import { DeviceState } from "../types.ts" */

/**
 * @typedef {"left" | "top" | "right" | "bottom"} Edge
 * @typedef {Record<Edge, number>} Area
 * @typedef {{ x: number, y: number }} Point
 * @typedef {Point & { width: number, height: number, unit: string, area: Area }} Bed
 */

/** @type {Readonly<Area>} */
export const WHOLE = { left: 0, top: 0, right: 1, bottom: 1 };

const LEAST_SIDE = 0.02;

/**
 * Undefined if the device's area cannot be chosen.
 * @param {DeviceState | undefined} device
 * @returns {Bed | undefined}
 */
export function bedOf(device) {
  const edges = ["tl-x", "tl-y", "br-x", "br-y"].flatMap((name) => {
    const option = device?.options.find((option) => option.name === name), range = rangeOf(option);
    return option?.active && option.settable && range ? { ...option, ...range } : [];
  });
  if (edges.length < 4) return undefined;
  const x = edges[0].min, y = edges[1].min, width = edges[2].max - x, height = edges[3].max - y;
  if (!(width > 0 && height > 0)) return undefined;
  const [left, top, right, bottom] = edges
    .map(({ value }, i) => i % 2 ? (Number(value) - y) / height : (Number(value) - x) / width);
  const area = between({ x: left, y: top }, { x: right, y: bottom });
  return { x, y, width, height, unit: edges[0].unit === "mm" ? "mm" : "px", area };
}

/**
 * @param {Bed} bed
 * @param {Area} area
 */
export function choicesFor({ x, y, width, height }, { left, top, right, bottom }) {
  /** @type {(start: number, size: number, part: number) => number} */
  const at = (start, size, part) =>
    part < 1 ? Math.round(10 * (start + size * part)) / 10 : start + size;
  return {
    "tl-x": at(x, width, left),
    "tl-y": at(y, height, top),
    "br-x": at(x, width, right),
    "br-y": at(y, height, bottom),
  };
}

/**
 * @param {Point} one
 * @param {Point} other
 * @returns {Area}
 */
export function between(one, other) {
  const [left, right] = [one.x, other.x].map((x) => clamp(x, 0, 1)).sort((a, b) => a - b);
  const [top, bottom] = [one.y, other.y].map((y) => clamp(y, 0, 1)).sort((a, b) => a - b);
  return { left, top, right, bottom };
}

/**
 * @param {Area} area
 * @param {Point} by
 * @returns {Area}
 */
export function moved({ left, top, right, bottom }, by) {
  const x = clamp(by.x, -left, 1 - right), y = clamp(by.y, -top, 1 - bottom);
  return { left: left + x, top: top + y, right: right + x, bottom: bottom + y };
}

/**
 * @param {Area} area
 * @param {readonly string[]} edges Those that move.
 * @param {Point} by
 * @returns {Area}
 */
export function resized(area, edges, { x, y }) {
  const { left, top, right, bottom } = area;
  const shifted = {
    left: clamp(left + x, 0, right - LEAST_SIDE),
    top: clamp(top + y, 0, bottom - LEAST_SIDE),
    right: Math.min(1, Math.max(right + x, left + LEAST_SIDE)),
    bottom: Math.min(1, Math.max(bottom + y, top + LEAST_SIDE)),
  };
  return {
    ...area,
    ...Object.fromEntries(Object.entries(shifted).filter(([edge]) => edges.includes(edge))),
  };
}

/**
 * A click without a drag makes an area that nobody means.
 * @param {Area} area
 */
export function isTiny({ left, top, right, bottom }) {
  return Math.min(right - left, bottom - top) < LEAST_SIDE / 2;
}

/** @param {Area} area */
export function isWhole({ left, top, right, bottom }) {
  return right - left > 0.995 && bottom - top > 0.995;
}
