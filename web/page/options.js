// @ts-check
/** The panel of options. Controls are kept across changes, so that focus and typing are not lost. */

import { controlFor } from "./controls.js";
import { setOptions } from "./device.js";
import { find, make } from "./dom.js";
import { state, watch } from "./state.js";

/** @import { Choice, OptionState } from "../types.ts" */

/** @type {Readonly<Record<OptionState["unit"], string>>} */
const UNITS = {
  none: "",
  pixel: "px",
  bit: "bit",
  mm: "mm",
  dpi: "dpi",
  percent: "%",
  microsecond: "µs",
};

/** A longer title stands above its control. */
const MAX_TITLE_BESIDE = 16;

const panel = find("fieldset", "options");

/**
 * Fills a row, and returns the function that shows a value in it.
 * @param {HTMLElement} row
 * @param {OptionState} option
 * @returns {(option: OptionState) => void}
 */
function fill(row, option) {
  const { name, title, description, type, unit, automatic, settable } = option;
  let isTyping = false;
  const set = (/** @type {Choice} */ choice) => {
    isTyping = false;
    return setOptions({ [name]: choice });
  };
  const { field, parts, show } = controlFor(option, set);
  field.id = `option-${name}`;
  field.ariaDescription = row.title = description;
  for (const part of parts) {
    part.addEventListener("input", () => isTyping = true);
    part.addEventListener("blur", () => isTyping = false);
  }
  const auto = make("button", { className: "auto", ariaLabel: `Auto ${title}` }, "Auto");
  const controls = make("div", { className: "row" }, ...parts);
  if (UNITS[unit]) controls.append(make("span", { className: "unit" }, UNITS[unit]));
  if (automatic) controls.append(auto);
  for (const part of controls.children) part.toggleAttribute("disabled", !settable);
  row.className = `option ${type}`;
  row.classList.toggle("stacked", type !== "bool" && title.length > MAX_TITLE_BESIDE);
  row.replaceChildren(make("label", { htmlFor: field.id }, title || name), controls);
  return ({ value, auto: isAuto }) => {
    if (!isTyping) show(value);
    auto.ariaPressed = String(isAuto);
    auto.onclick = () => set(isAuto && value !== undefined ? value : { auto: true });
  };
}

class Row {
  element = make("div");
  #description = "";
  /** @type {(option: OptionState) => void} */
  #show = () => {};

  /** @param {OptionState} option */
  update(option) {
    this.element.hidden = !option.active || !(option.settable || option.readable);
    const description = JSON.stringify({ ...option, value: null, auto: null });
    if (description !== this.#description) this.#show = fill(this.element, option);
    this.#description = description;
    this.#show(option);
  }
}

/** @type {Row[]} */
let rows = [];
let outline = "";

/**
 * A group of advanced options is folded whole. In any other they are folded at its end.
 * @param {readonly OptionState[]} options
 */
function build(options) {
  rows = options.map(() => new Row());
  const elementsOf = (/** @type {OptionState[]} */ some) =>
    some.map((option) => rows[options.indexOf(option)].element);
  const groups = Map.groupBy(options, ({ group }) => group || "General");
  panel.replaceChildren(...Array.from(groups, ([title, members]) => {
    const usual = elementsOf(members.filter(({ advanced }) => !advanced));
    const advanced = elementsOf(members.filter(({ advanced }) => advanced));
    const open = usual.length > 0, heading = make("summary", {}, title);
    const rest = open
      ? [make("details", {}, make("summary", {}, "Advanced"), ...advanced)]
      : advanced;
    return make("details", { open }, heading, ...usual, ...rest);
  }));
}

function draw() {
  const { name, options = [] } = state.device ?? {};
  const wanted = JSON.stringify([name, options.map((o) => [o.name, o.group, o.advanced])]);
  if (wanted !== outline) build(options);
  outline = wanted;
  options.forEach((option, i) => rows[i].update(option));
  for (const group of panel.querySelectorAll("details")) {
    group.hidden = !group.querySelector(".option:not([hidden])");
  }
}

export function startOptions() {
  watch(["device"], draw);
  // A change during live mode waits for the end of the frame.
  watch(["scan"], () => panel.disabled = state.scan?.preview === false);
}
