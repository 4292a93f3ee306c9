// @ts-check
/** Settings saved under a name. */

import { call, send } from "./api.js";
import { deviceQueue, setOptions } from "./device.js";
import { ask, confirmDeleting, notify } from "./dialogs.js";
import { find } from "./dom.js";
import { state, update, watch } from "./state.js";

/** No saved settings can have this name. */
const DEFAULTS = "*";

const chooser = find("select", "preset"), nameField = find("input", "preset-name");

export async function loadPresets() {
  update({ presets: await call("GET", "settings") });
}

async function apply() {
  const name = chooser.value, preset = state.presets.find((preset) => preset.name === name);
  try {
    await setOptions(preset?.options ?? {}, { afresh: true });
    update({ preset: name });
  } finally {
    draw();
  }
}

async function save() {
  nameField.value = state.preset === DEFAULTS ? "" : state.preset ?? "";
  if (!await ask("preset-dialog")) return;
  const name = nameField.value.trim(), body = { device: state.device?.name };
  await deviceQueue.run(() => send("PUT", `settings/${encodeURIComponent(name)}`, body));
  await loadPresets();
  update({ preset: name });
  notify(`Saved as “${name}”.`);
}

async function remove() {
  const name = chooser.value;
  if (!await confirmDeleting(`the settings “${name}”`)) return;
  await send("DELETE", `settings/${encodeURIComponent(name)}`);
  update({ preset: undefined });
  await loadPresets();
}

function draw() {
  const { device, presets, preset = "", scan, live } = state;
  find("div", "presets").hidden = !device;
  chooser.replaceChildren(
    Object.assign(new Option("Choose…", ""), { hidden: true, disabled: true }),
    new Option("Scanner’s defaults", DEFAULTS),
    ...presets.filter((saved) => saved.device === device?.name)
      .map(({ name }) => new Option(name, name)),
  );
  chooser.value = preset;
  chooser.disabled = scan !== undefined || live;
  find("button", "delete-preset").disabled = preset === "" || preset === DEFAULTS;
}

export function startPresets() {
  chooser.onchange = apply;
  find("button", "save-preset").onclick = save;
  find("button", "delete-preset").onclick = remove;
  watch(["device", "presets", "preset", "scan", "live"], draw);
}
