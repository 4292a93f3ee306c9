// @ts-check
/** Choosing a device, and changing its options. */

import { call, devicePath, NoAnswer, Queue } from "./api.js";
import { messageOf } from "./dialogs.js";
import { find } from "./dom.js";
import { state, update, watch } from "./state.js";

/** @import { Choices, DeviceInfo, DeviceState } from "../types.ts" */

const REMEMBERED = "platen.device";

const chooser = find("select", "device"), search = find("button", "refresh");

/** A scan joins it too, and so starts with every change that was made before it. */
export const deviceQueue = new Queue();

/** While changes are on their way, an earlier answer would set their controls back for a moment. */
let changesUnderway = 0;

/** @param {DeviceState} device */
function show(device) {
  if (device.name !== chooser.value || changesUnderway > 0) return;
  update({ device, deviceFailure: undefined });
}

export const reloadDevice = deviceQueue.merging(async () => {
  const name = chooser.value;
  try {
    if (name) show(await call("GET", devicePath(name)));
  } catch (error) {
    if (error instanceof NoAnswer) throw error;
    if (name === chooser.value) update({ device: undefined, deviceFailure: messageOf(error) });
  }
});

/**
 * With `afresh`, the options that are not named go back to their defaults.
 * @param {Choices} choices
 */
export async function setOptions(choices, { afresh = false } = {}) {
  const path = `${devicePath(chooser.value)}/options`, method = afresh ? "PUT" : "PATCH";
  update({ preset: undefined });
  changesUnderway++;
  try {
    await deviceQueue.run(async () =>
      show(await call(method, path, choices).finally(() => changesUnderway--))
    );
  } catch (error) {
    await reloadDevice();
    throw error;
  }
}

/** @param {DeviceInfo} device */
function labelOf({ name, vendor, model }) {
  const description = `${vendor} ${model}`.trim();
  const short = name.replace(/^file:.*[/\\](?=.)/, "file:…/");
  return description ? `${description} (${short})` : short;
}

function openChosen() {
  update({ device: undefined, deviceFailure: undefined, preset: undefined });
  return reloadDevice();
}

export async function loadDevices({ refresh = false } = {}) {
  update({ devices: undefined });
  /** @type {readonly DeviceInfo[]} */
  let devices = [];
  try {
    devices = await call("GET", `devices?refresh=${refresh}`);
  } finally {
    const last = localStorage.getItem(REMEMBERED);
    chooser.replaceChildren(
      ...devices.map((info) => new Option(labelOf(info), info.name, false, info.name === last)),
    );
    if (devices.length === 0) chooser.add(new Option("None found", ""));
    update({ devices });
  }
  await openChosen();
}

export function startDevices() {
  chooser.onchange = () => {
    localStorage.setItem(REMEMBERED, chooser.value);
    update({ shown: undefined, selected: [] });
    return openChosen();
  };
  search.onclick = () => loadDevices({ refresh: true });
  watch(["devices", "scan", "live"], () => {
    const isBusy = state.scan !== undefined || state.live;
    chooser.disabled = isBusy || !state.devices?.length;
    search.disabled = isBusy;
    search.ariaBusy = String(!state.devices);
  });
}
