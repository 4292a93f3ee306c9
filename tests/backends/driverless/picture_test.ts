import assert from "node:assert/strict";
import { finishPage } from "../../../backends/driverless/picture.ts";
import { planScan } from "../../../backends/driverless/plan.ts";
import { createRaster } from "../../../image/raster.ts";

/** What becomes of a picture that states `stated` dpi, from a feeder of Letter's width. */
function pageFrom([width, height], { dpi = 300, stated, length = 4200, area = {} } = {}) {
  const source = {
    kind: "simplex",
    width: { min: 16, max: 2550 },
    height: { min: 16, max: length },
    colorModes: new Map([["BlackAndWhite1", [150, 300, 600]]]),
  };
  const whole = { "tl-x": 0, "tl-y": 0, "br-x": 215.9, "br-y": length * 25.4 / 300 };
  const values = { mode: "Lineart", resolution: dpi, ...whole, ...area };
  const resolution = stated && { x: stated, y: stated };
  const picture = createRaster({ width, height, channels: 1, depth: 1, resolution });
  const page = finishPage(picture, 0, planScan({ sources: [source], adjustments: {} }, values));
  return [page.width, page.height, page.resolution.x];
}

Deno.test("a sheet keeps its own size, and its resolution is worked out from its width", () => {
  const cases = [
    ["A4 from a feeder for long paper", [2480, 3508], { length: 36600 }, 300],
    ["a width rounded up to whole blocks", [2560, 3300], {}, 300],
    ["twice the order, and the file states the order", [4960, 7016], { stated: 300 }, 600],
    ["half the order", [1275, 1650], { stated: 300 }, 150],
    ["400 for 600, which the scanner does not list", [3400, 4400], { dpi: 600 }, 400],
    ["a receipt that the scanner has cut out", [945, 3000], { stated: 72 }, 300],
    ["A5, cut out", [1748, 2480], {}, 300],
    ["A5, cut out and too wide for the order", [3496, 4960], { dpi: 150, stated: 600 }, 600],
    ["a sheet that the scanner has turned", [3508, 2480], {}, 300],
    ["a sheet longer than the order", [2550, 5000], {}, 300],
  ];
  for (const [name, size, order, dpi] of cases) {
    assert.deepEqual(pageFrom(size, order), [...size, dpi], name);
  }
});

Deno.test("an area is cut from the picture only if the scanner has ignored it", () => {
  const area = { "tl-x": 25.4, "br-x": 76.2, "tl-y": 25.4, "br-y": 50.8 };
  assert.deepEqual(pageFrom([600, 300], { area }), [600, 300, 300]);
  assert.deepEqual(pageFrom([1200, 600], { area }), [1200, 600, 600]);
  assert.deepEqual(pageFrom([2550, 3300], { area }), [600, 300, 300]);
  assert.deepEqual(pageFrom([2550, 400], { area }), [600, 100, 300]);
  assert.throws(() => pageFrom([2550, 200], { area }), /ends before the scan area/);
});
