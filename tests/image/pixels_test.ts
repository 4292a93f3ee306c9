import assert from "node:assert/strict";
import { decodeImage } from "../../image/decode.ts";
import { convertRaster, toGrey } from "../../image/pixels.ts";
import { resize } from "../../image/resize.ts";
import { crop, flip, rotate } from "../../image/transform.ts";
import { assertClose, assertSame, LAYOUTS, madeBy, picture } from "./peers.ts";

const by = async (script, raster) => decodeImage(await madeBy(script, raster));

Deno.test("crop(), rotate() and flip() agree with netpbm at every layout", async () => {
  for (const layout of LAYOUTS) {
    const raster = picture({ ...layout, width: 141, height: 135 });
    const cases = {
      "pamcut 43 50 98 40": crop(raster, { x: 43, y: 50, width: 98, height: 40 }),
      "pamcut 48 0 11 135": crop(raster, { x: 48, y: 0, width: 11, height: 135 }),
      "pamflip -cw": rotate(raster, 1),
      "pamflip -r180": rotate(raster, 2),
      "pamflip -ccw": rotate(raster, -1),
      "pamflip -lr": flip(raster, "x"),
      "pamflip -tb": flip(raster, "y"),
    };
    for (const [command, ours] of Object.entries(cases)) {
      assertSame(ours, await by(`${command} in`, raster), command);
    }
  }
  assert.throws(() => crop(picture(), { x: 70, y: 0, width: 8, height: 1 }), RangeError);
});

Deno.test("toGrey() agrees with ImageMagick, and lays a picture over white", async () => {
  const script = "convert in -background white -flatten -grayscale Rec601Luma -depth 8 pgm:-";
  for (const layout of LAYOUTS) {
    assertClose(toGrey(picture(layout)), await by(script, picture(layout)), 2);
  }
});

Deno.test("convertRaster() widens without loss, and thresholds at depth 1", () => {
  const grey = picture({ channels: 1 });
  assertSame(toGrey(convertRaster(grey, { channels: 4, depth: 16 })), grey);
  const ramp = { width: 3, height: 1, channels: 1, depth: 8, data: Uint8Array.of(0, 99, 100) };
  assert.deepEqual([...convertRaster(ramp, { depth: 1, threshold: 100 }).data], [0b11000000]);
});

Deno.test("resize() averages areas as pamscale does, and keeps the true size", async () => {
  const raster = { ...picture(), resolution: { x: 77, y: 53 } };
  for (const [width, height] of [[30, 20], [1, 1], [100, 17]]) {
    const ours = resize(raster, width, height);
    assertClose(ours, await by(`pamscale -linear -width ${width} -height ${height} in`, raster), 1);
    assert.deepEqual(ours.resolution, { x: width, y: height });
  }
});
