import assert from "node:assert/strict";
import { openDevice } from "../../backends/registry.ts";
import { checkDevice } from "../../scan/conformance.ts";

/** The rules that the test device breaks once `defect` has replaced some of its members. */
async function brokenRules(defect, settings = {}) {
  const sound = await openDevice("test", { configFolders: [] });
  for (const [name, value] of Object.entries(settings)) await sound.set(name, value);
  const device = Object.create(sound, Object.getOwnPropertyDescriptors(defect(sound)));
  const verdicts = await Array.fromAsync(checkDevice(device));
  return verdicts.filter(({ outcome }) => outcome !== "pass").map(({ rule }) => rule);
}

Deno.test("the test device keeps every rule, however it is set", async () => {
  const settings = [
    { "enable-test-options": true, "ppl-loss": 5, "fuzzy-parameters": true },
    { mode: "Color", "three-pass": true, "hand-scanner": true, depth: 16 },
    { "read-delay": true, "non-blocking": true, resolution: 100 },
  ];
  for (const setting of settings) assert.deepEqual(await brokenRules(() => ({}), setting), []);
});

const lying = (lie) => (sound) => ({
  set: async (name, value) => ({ ...await sound.set(name, value), ...lie }),
});

const DEFECTS = {
  "options are well formed": (sound) => ({
    get options() {
      return [...sound.options, sound.options[0]];
    },
  }),
  "values meet their constraints": (sound) => ({
    get: (name) => name === "depth" ? Promise.resolve(7) : sound.get(name),
  }),
  "a value reads back as it was set": lying({ value: -1 }),
  "values beyond a constraint are rounded or refused": lying({ inexact: false }),
  "inactive and read-only options are refused": (sound) => ({
    set: (name, value) => name === "three-pass" ? Promise.resolve({}) : sound.set(name, value),
  }),
  "changes to other options and to the frame are announced": lying({ reloadOptions: false }),
  "reading without a scan is refused": (sound) => ({
    read: (buffer) => sound.read(buffer).catch(() => null),
  }),
  "a page has the size that was announced": (sound) => ({
    start: async () => ({ ...await sound.start(), lines: 500 }),
  }),
  "reads of odd sizes give the whole page": (sound) => ({
    read: (buffer) => sound.read(buffer.length === 3 ? new Uint8Array(4) : buffer),
  }),
  "parameters hold still during a scan": (sound) => ({
    parameters: async () => ({ ...await sound.parameters(), lines: 1 }),
  }),
  "cancelling stops a scan": () => ({ cancel: () => Promise.resolve() }),
  "a scan can start again after cancelling": (sound) => {
    let hasRead = true;
    return {
      start: () => hasRead ? (hasRead = false, sound.start()) : Promise.reject(new Error("stuck")),
      read: (buffer) => (hasRead = true, sound.read(buffer)),
    };
  },
};

for (const [rule, defect] of Object.entries(DEFECTS)) {
  Deno.test(`a device is caught breaking the rule that ${rule}`, async () => {
    assert.ok((await brokenRules(defect)).includes(rule));
  });
}
