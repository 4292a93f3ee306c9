// @ts-check
/** Choosing the scan area by pointer, by keys or by paper size. */

import { bedOf, between, choicesFor, isTiny, isWhole, moved, resized, WHOLE } from "./area.js";
import { setOptions } from "./device.js";
import { find, make } from "./dom.js";
import { state, watch } from "./state.js";

/** @import { Area, Point } from "./area.js" */

/** @type {Readonly<Record<string, readonly [number, number]>>} In millimetres. */
const PAPERS = {
  "A3": [297, 420],
  "Legal": [215.9, 355.6],
  "A4": [210, 297],
  "Letter": [215.9, 279.4],
  "A5": [148, 210],
  "A6": [105, 148],
  "Photo 10 × 15": [102, 152],
};
const WHOLE_BED = "Whole bed";

/** @type {Readonly<Record<string, Point>>} */
const ARROWS = {
  ArrowLeft: { x: -1, y: 0 },
  ArrowRight: { x: 1, y: 0 },
  ArrowUp: { x: 0, y: -1 },
  ArrowDown: { x: 0, y: 1 },
};
const KEY_STEP = 0.01;

const surface = find("div", "bed"), frame = find("div", "area"), papers = find("select", "paper");

/** @type {Area | undefined} What the user has made, until the device has taken it. */
let draft;

/** The bed, if its area can be changed now. */
function editableBed() {
  return state.scan?.preview === false ? undefined : bedOf(state.device);
}

function draw() {
  const bed = bedOf(state.device), size = find("output", "area-size");
  surface.classList.toggle("adjustable", bed !== undefined);
  frame.hidden = papers.hidden = !bed;
  if (!bed) return void (size.value = "");
  const area = draft ?? bed.area;
  for (const [edge, at] of Object.entries(area)) {
    surface.style.setProperty(`--${edge}`, `${100 * at}%`);
  }
  frame.classList.toggle("whole", isWhole(area));
  const width = bed.width * (area.right - area.left),
    height = bed.height * (area.bottom - area.top);
  size.value = `${Math.round(width)} × ${Math.round(height)} ${bed.unit}`;

  const fitting = Object.entries(PAPERS)
    .filter(([, [x, y]]) => bed.unit === "mm" && x < bed.width + 1 && y < bed.height + 1);
  const names = ["Custom", WHOLE_BED, ...fitting.map(([name]) => name)];
  if (names.join() !== Array.from(papers.options, ({ value }) => value).join()) {
    papers.replaceChildren(...names.map((name, i) => make("option", { disabled: i === 0 }, name)));
  }
  const paper = fitting.find(([, [x, y]]) => Math.hypot(x - width, y - height) < 1);
  papers.value = isWhole(area) ? WHOLE_BED : paper?.[0] ?? names[0];
}

/** @param {Area | undefined} area */
function sketch(area) {
  draft = area;
  draw();
}

async function commit() {
  const bed = editableBed(), area = draft;
  try {
    if (bed && area && !isTiny(area)) await setOptions(choicesFor(bed, area));
  } finally {
    if (draft === area) sketch(undefined);
  }
}

/** @param {PointerEvent} event */
function pointOf({ clientX, clientY }) {
  const { x, y, width, height } = surface.getBoundingClientRect();
  return { x: (clientX - x) / width, y: (clientY - y) / height };
}

/** @param {PointerEvent} down */
function drag(down) {
  const bed = editableBed();
  if (!bed || down.button !== 0 || !down.isPrimary) return;
  const start = pointOf(down), area = draft ?? bed.area;
  const edges = down.target instanceof HTMLElement && down.target.dataset.edges?.split(" ");
  const isMove = down.target === frame && !isWhole(area);
  surface.setPointerCapture(down.pointerId);
  surface.onpointermove = (event) => {
    const at = pointOf(event), by = { x: at.x - start.x, y: at.y - start.y };
    sketch(edges ? resized(area, edges, by) : isMove ? moved(area, by) : between(start, at));
  };
  surface.onpointerup = surface.onpointercancel = ({ type }) => {
    surface.onpointermove = surface.onpointerup = surface.onpointercancel = null;
    return type === "pointerup" ? commit() : sketch(undefined);
  };
}

/** @param {KeyboardEvent} event */
function nudge(event) {
  const bed = editableBed(), arrow = ARROWS[event.key];
  if (!bed || !arrow) return;
  event.preventDefault();
  const area = draft ?? bed.area, by = { x: arrow.x * KEY_STEP, y: arrow.y * KEY_STEP };
  sketch(event.shiftKey ? resized(area, ["right", "bottom"], by) : moved(area, by));
}

function choosePaper() {
  const bed = editableBed(), paper = PAPERS[papers.value];
  if (!bed) return draw();
  sketch(
    paper ? between({ x: 0, y: 0 }, { x: paper[0] / bed.width, y: paper[1] / bed.height }) : WHOLE,
  );
  return commit();
}

function addHandles() {
  for (const [row, vertical] of ["top", "", "bottom"].entries()) {
    for (const [column, horizontal] of ["left", "", "right"].entries()) {
      if (!vertical && !horizontal) continue;
      const handle = frame.appendChild(make("span"));
      const cursor = `${["n", "", "s"][row]}${["w", "", "e"][column]}-resize`;
      handle.dataset.edges = `${vertical} ${horizontal}`.trim();
      Object.assign(handle.style, { left: `${50 * column}%`, top: `${50 * row}%`, cursor });
    }
  }
}

export function startAreaEditor() {
  addHandles();
  surface.onpointerdown = drag;
  frame.onkeydown = nudge;
  frame.onkeyup = ({ key }) => key in ARROWS && commit();
  papers.onchange = choosePaper;
  watch(["device"], draw);
}
