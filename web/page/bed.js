// @ts-check
/** The scanner's bed with its last preview, or the reason why there is none. */

import { devicePath } from "./api.js";
import { bedOf } from "./area.js";
import { find } from "./dom.js";
import { state, watch } from "./state.js";

const A4_RATIO = 210 / 297;

const surface = find("div", "bed"), picture = find("img", "bed-picture");

/** @returns {[title: string, advice: string]} */
function absence() {
  if (!state.devices) return ["Looking for scanners…", ""];
  if (state.deviceFailure) return ["The scanner does not answer", state.deviceFailure];
  if (state.devices.length > 0) return ["Opening the scanner…", ""];
  return ["No scanner found", "Switch it on and search again, or name it with platen serve -d."];
}

function shape() {
  const bed = bedOf(state.device), { naturalWidth, naturalHeight, hidden } = picture;
  const ratio = bed ? bed.width / bed.height : !hidden && naturalWidth / naturalHeight;
  surface.style.setProperty("--ratio", String(ratio || A4_RATIO));
}

function draw() {
  const { device } = state, hint = find("p", "bed-hint");
  surface.hidden = !device;
  find("div", "no-device").hidden = !!device;
  [find("h2", "no-device-title").textContent, find("p", "no-device-advice").textContent] =
    absence();
  picture.hidden = !device?.preview;
  hint.hidden = !picture.hidden;
  hint.textContent = device?.feeder
    ? "Load the feeder and press Scan. A preview takes one sheet."
    : "Press Preview to see what is on the glass, then drag over the part to scan.";
  const source = device?.preview && `${devicePath(device.name)}/preview?version=${device.preview}`;
  if (source && picture.getAttribute("src") !== source) picture.src = source;
  shape();
}

export function startBed() {
  picture.onload = shape;
  watch(["devices", "device", "deviceFailure"], draw);
  watch(["shown"], () => find("section", "bed-view").hidden = state.shown !== undefined);
}
