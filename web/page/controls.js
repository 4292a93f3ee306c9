// @ts-check
/** The right control for each kind of option. */

import { clamp, drawing, make } from "./dom.js";

/** @import { Choice, OptionState, Range } from "../types.ts" */

/**
 * @typedef {object} Control
 * @property {HTMLInputElement | HTMLSelectElement | HTMLButtonElement} field What the label names.
 * @property {Element[]} parts The field, and what stands beside it.
 * @property {(value: OptionState["value"]) => void} show
 *
 * @typedef {(option: OptionState, set: (choice: Choice) => void) => Control} ControlMaker
 */

/** Over a wider range, a slider cannot be set to a value that one has in mind. */
const MAX_SLIDER_STEPS = 2500;
/** A longer vector is taken for a tone curve. */
const MAX_TYPED_VECTOR = 32;
const USUAL_DPI = [75, 100, 150, 200, 300, 400, 600, 1200, 2400];

/** @param {OptionState | undefined} option */
export function rangeOf(option) {
  const constraint = option?.constraint;
  return constraint && "min" in constraint ? constraint : undefined;
}

/**
 * To about four figures, since fixed-point values are seldom round in decimal.
 * @param {unknown} value
 */
function written(value) {
  if (typeof value !== "number") return String(value ?? "");
  const decimals = clamp(3 - Math.floor(Math.log10(Math.abs(value))), 1, 5);
  return String(Number(value.toFixed(decimals)));
}

/** @type {ControlMaker} */
function button({ title }, set) {
  const field = make("button", { type: "button", onclick: () => set(null) }, title);
  return { field, parts: [field], show() {} };
}

/** @type {ControlMaker} */
function checkbox(_option, set) {
  const field = make("input", { type: "checkbox" });
  field.onchange = () => set(field.checked);
  return { field, parts: [field], show: (value) => field.checked = value === true };
}

/** @type {ControlMaker} */
function menu({ constraint }, set) {
  const choices = /** @type {readonly (string | number)[]} */ (constraint);
  const field = make("select", {}, ...choices.map((choice) => new Option(written(choice))));
  field.onchange = () => set(choices[field.selectedIndex]);
  return {
    field,
    parts: [field],
    show: (value) => field.selectedIndex = choices.map(written).indexOf(written(value)),
  };
}

/** @type {ControlMaker} */
function text({ length }, set) {
  const field = make("input", { maxLength: length });
  field.onchange = () => set(field.value);
  return { field, parts: [field], show: (value) => field.value = written(value) };
}

/** @type {ControlMaker} */
function number(option, set) {
  const field = make("input", { type: "number", step: "any", required: true });
  field.onchange = () => field.reportValidity() && set(field.valueAsNumber);
  /** @type {Control} */
  const control = { field, parts: [field], show: (value) => field.value = written(value) };
  const range = rangeOf(option);
  if (!range) return control;
  field.title = `${written(range.min)} to ${written(range.max)}`;
  if (option.unit === "dpi") {
    const usual = USUAL_DPI.filter((dpi) => dpi >= range.min && dpi <= range.max);
    const id = `usual-${option.name}`;
    field.setAttribute("list", id);
    control.parts.push(make("datalist", { id }, ...usual.map((dpi) => new Option(`${dpi}`))));
    return control;
  }
  if ((range.max - range.min) / Math.max(1, range.step ?? 1) > MAX_SLIDER_STEPS) return control;
  const slider = sliderFor(option, range);
  slider.oninput = () => field.value = written(slider.valueAsNumber);
  slider.onchange = () => set(slider.valueAsNumber);
  return { field, parts: [slider, field], show: (v) => field.value = slider.value = written(v) };
}

/**
 * The field beside it serves the keyboard and screen readers.
 * @param {OptionState} option
 * @param {Range} range
 */
function sliderFor({ type }, { min, max, step }) {
  const limits = { min: `${min}`, max: `${max}`, step: `${step || (type === "int" ? 1 : "any")}` };
  return make("input", { type: "range", tabIndex: -1, ariaHidden: "true", ...limits });
}

/** @type {ControlMaker} */
function vector({ length }, set) {
  const field = make("input", { title: `${length} numbers, with commas between` });
  field.onchange = () => set(field.value.split(/[\s,]+/).filter(Boolean).map(Number));
  const show = (/** @type {unknown} */ value) =>
    field.value = [value].flat().map(written).join(", ");
  return { field, parts: [field], show };
}

/**
 * A table is set by its gamma, and drawn.
 * @type {ControlMaker}
 */
function curve(option, set) {
  const { min, max } = /** @type {Range} */ (rangeOf(option)), last = option.length - 1;
  const field = make("input", { type: "number", min: "0.1", max: "10", step: "0.1" });
  field.title = field.placeholder = "Gamma";
  /** @type {(_: unknown, index: number) => number} */
  const entry = (_, index) => min + (max - min) * (index / last) ** (1 / field.valueAsNumber);
  field.onchange = () =>
    field.value && field.reportValidity() && set(Array.from({ length: last + 1 }, entry));
  const plot = drawing(100, "");
  plot.classList.add("curve");
  return {
    field,
    parts: [plot, field],
    show(value) {
      const heights = [value].flat().map((entry) => (Number(entry) - min) / (max - min) || 0);
      const points = Array.from({ length: 101 }, (_, x) => {
        return `${x} ${100 - 100 * (heights[Math.round(x * last / 100)] ?? 0)}`;
      });
      const middle = last >> 1, gamma = Math.log(middle / last) / Math.log(heights[middle]);
      field.value = gamma >= 0.1 && gamma <= 10 ? gamma.toFixed(1) : "";
      plot.firstElementChild?.setAttribute("d", `M${points.join("L")}`);
    },
  };
}

/** @type {ControlMaker} */
export function controlFor(option, set) {
  const { type, length, constraint } = option;
  if (type === "button") return button(option, set);
  if (type === "bool") return checkbox(option, set);
  if (type !== "string" && length > 1) {
    return (length > MAX_TYPED_VECTOR && rangeOf(option) ? curve : vector)(option, set);
  }
  if (Array.isArray(constraint)) return menu(option, set);
  return (type === "string" ? text : number)(option, set);
}
