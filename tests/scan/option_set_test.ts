import assert from "node:assert/strict";
import { AUTO } from "../../scan/option.ts";
import { modeOption, resolutionOption, sourceOption } from "../../scan/standard_options.ts";
import { ScriptedDevice } from "./scripted_device.ts";

function device() {
  return new ScriptedDevice([], ({ source, mode }) => [
    sourceOption(["Flatbed", "ADF", "ADF Duplex"]),
    modeOption(source === "Flatbed" ? ["Gray", "Color"] : ["Gray"]),
    resolutionOption(source === "Flatbed" ? [150, 300, 1200] : [150, 300], 300),
    {
      name: "tint",
      type: "fixed",
      description: "",
      constraint: { min: -1, max: 1, step: 0.25 },
      initial: 0.5,
      automatic: true,
      active: mode === "Color",
    },
  ]);
}

Deno.test("numbers go to the nearest allowed value, and say so", async () => {
  const scanner = device();
  await scanner.set("mode", "Color");
  const cases = [["resolution", 250, 300], ["resolution", 150, 150], ["tint", 0.3, 0.25]];
  for (const [name, asked, given] of [...cases, ["tint", -7, -1]]) {
    const { value, inexact } = await scanner.set(name, asked);
    assert.deepEqual([value, inexact], [given, asked !== given]);
  }
  assert.equal((await scanner.set("tint", AUTO)).value, 0.5);
});

Deno.test("a choice may be abbreviated in any case, and a whole one wins", async () => {
  assert.equal((await device().set("source", "fl")).value, "Flatbed");
  assert.equal((await device().set("source", "adf")).value, "ADF");
  await assert.rejects(device().set("source", "a"), { status: "invalid" });
});

Deno.test("a change pulls dependent options into their new constraints", async () => {
  const scanner = device();
  assert.equal((await scanner.set("resolution", 1200)).reloadOptions, false);
  assert.equal((await scanner.set("mode", "Color")).reloadOptions, true);
  assert.equal((await scanner.set("source", "ADF")).reloadOptions, true);
  assert.deepEqual([await scanner.get("resolution"), await scanner.get("mode")], [300, "Gray"]);
  assert.equal(scanner.options.at(-1).active, false);
});

Deno.test("unknown, inactive and mistyped settings are refused", async () => {
  const cases = [["nope", 1], ["tint", 0], ["resolution", "300"], ["resolution", NaN]];
  for (const [name, value] of [...cases, ["resolution", [1, 2]], ["mode", AUTO]]) {
    await assert.rejects(device().set(name, value), { status: "invalid" });
  }
});
