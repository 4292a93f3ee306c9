// @ts-check
/** What is to be done with scanned sheets. The browser remembers it, for all its tabs. */

import { find } from "./dom.js";
import { state, watch } from "./state.js";

/** @import { Finishing } from "../types.ts" */

const REMEMBERED = "platen.finishing";

const panel = find("fieldset", "finishing");
const twoPass = find("input", "two-pass"), rotateBacks = find("input", "rotate-backs");
const skipBlank = find("input", "skip-blank"), deskew = find("input", "deskew");
const crop = find("input", "crop");
const splitAt = find("select", "split-at"), barcode = find("input", "barcode");
const SWITCHES = [twoPass, rotateBacks, skipBlank, deskew, crop], TEXTS = [splitAt, barcode];

/** A field that does not suit the device is hidden, and has no effect. */
function isInUse(/** @type {HTMLElement} */ field) {
  return !field.closest(".option[hidden]");
}

/** @returns {Finishing} */
export function finishing() {
  const isOn = (/** @type {HTMLInputElement} */ box) => box.checked && isInUse(box);
  if (isInUse(barcode) && !barcode.value) {
    find("details", "finishing-group").open = true;
    barcode.focus();
    throw new Error("Type what the separator sheets’ barcode begins with.");
  }
  return {
    twoPass: isOn(twoPass),
    rotateBacks: isOn(rotateBacks),
    skipBlank: isOn(skipBlank),
    deskew: isOn(deskew),
    crop: isOn(crop),
    splitOnBlank: isInUse(splitAt) && splitAt.value === "blank",
    splitOnBarcode: isInUse(barcode) ? barcode.value : undefined,
  };
}

function draw() {
  const { device, scan } = state, { feeder = false, duplex = false } = device ?? {};
  /** @type {[HTMLElement, boolean][]} */
  const uses = [
    [twoPass, feeder && !duplex],
    [rotateBacks, feeder && (duplex || twoPass.checked)],
    [splitAt, feeder],
    [barcode, feeder && splitAt.value === "barcode"],
  ];
  for (const [field, isUsed] of uses) field.closest(".option")?.toggleAttribute("hidden", !isUsed);
  panel.hidden = !device;
  // A stack is finished as it was begun.
  panel.disabled = scan?.preview === false || device?.unfinished !== undefined;
}

function remember() {
  const values = [
    ...SWITCHES.map(({ id, checked }) => [id, checked]),
    ...TEXTS.map(({ id, value }) => [id, value]),
  ];
  localStorage.setItem(REMEMBERED, JSON.stringify(Object.fromEntries(values)));
  draw();
}

function recall() {
  const values = JSON.parse(localStorage.getItem(REMEMBERED) ?? "{}");
  for (const box of SWITCHES) box.checked = values[box.id] === true;
  for (const field of TEXTS) field.value = values[field.id] ?? "";
  draw();
}

export function startFinishing() {
  panel.oninput = remember;
  addEventListener("storage", recall);
  recall();
  watch(["device", "scan"], draw);
}
