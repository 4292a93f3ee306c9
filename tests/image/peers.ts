/** Independent programs that write and read images, and pictures to give them. */

import assert from "node:assert/strict";
import { decodeImage, decodePages } from "../../image/decode.ts";
import { encodeImage } from "../../image/encode.ts";
import { convertRaster } from "../../image/pixels.ts";
import { createRaster } from "../../image/raster.ts";

/** Runs a shell script in a new folder where the file `in` holds the input. Returns its output. */
export function peer(script, input = new Uint8Array()) {
  const cwd = Deno.makeTempDirSync();
  try {
    Deno.writeFileSync(`${cwd}/in`, input);
    const { success, stdout, stderr } = new Deno.Command("sh", { args: ["-ec", script], cwd })
      .outputSync();
    assert(success, `${script}: ${new TextDecoder().decode(stderr)}`);
    return stdout;
  } finally {
    Deno.removeSync(cwd, { recursive: true });
  }
}

export function peerText(script, input) {
  return new TextDecoder().decode(peer(script, input));
}

/** What a peer's script makes of the raster, which it is given as PNM. */
export async function madeBy(script, raster) {
  return peer(script, await encodeImage(raster, "pnm"));
}

export function seededRandom(seed) {
  return () => (seed = Math.imul(seed, 1664525) + 1013904223 >>> 0) / 2 ** 32;
}

/** Blank paper, ramps and noise side by side, at a size that fills no byte, block or tile. */
export function picture({ width = 77, height = 53, channels = 3, depth = 8 } = {}) {
  const raster = createRaster({ width, height, channels, depth: 16 }), random = seededRandom(1);
  const view = new DataView(raster.data.buffer);
  for (let i = 0; i < width * height * channels; i++) {
    const x = Math.floor(i / channels) % width, y = Math.floor(i / channels / width);
    const ramp = (x / width * (1 + i % channels) + y / height) / 5;
    const value = x < width / 3 ? (y % 16 ? 1 : 0.2) : y < height / 2 ? ramp : random();
    view.setUint16(2 * i, value * 0xffff);
  }
  return convertRaster(raster, { depth });
}

/** The largest and the mean difference of two pictures as 8-bit RGBA. */
export function difference(a, b) {
  assert.deepEqual([a.width, a.height], [b.width, b.height]);
  const [x, y] = [a, b].map((raster) => convertRaster(raster, { channels: 4, depth: 8 }).data);
  let max = 0, sum = 0;
  x.forEach((value, i) => {
    max = Math.max(max, Math.abs(value - y[i]));
    sum += Math.abs(value - y[i]);
  });
  return { max, mean: sum / x.length };
}

export function assertClose(actual, expected, tolerance, what = "") {
  const { max } = difference(actual, expected);
  assert(max <= tolerance, `${what}: differs by ${max}`);
}

/** The same format and the same bytes. */
export function assertSame(actual, expected, what = "") {
  const formatOf = ({ width, height, channels, depth }) => ({
    what,
    width,
    height,
    channels,
    depth,
  });
  assert.deepEqual(formatOf(actual), formatOf(expected));
  assert(actual.data.toHex() === expected.data.toHex(), `${what}: the pixels differ`);
}

/** Has one script write the raster as a file, and compares our reading of it with another's. */
export async function assertReadsLike(reader, writer, raster, tolerance = 0) {
  const file = await madeBy(writer, raster);
  assertClose(await decodeImage(file), await decodeImage(peer(reader, file)), tolerance, writer);
}

/** Has a script write the raster without loss, and expects it back. */
export async function assertSurvives(writer, raster) {
  assertSame(await decodeImage(await madeBy(writer, raster)), raster, writer);
}

export function allPages(bytes, options) {
  return Array.fromAsync(decodePages(bytes, options));
}

export function refusal(message) {
  return { name: "InputError", message };
}

export const LAYOUTS = [
  { channels: 1, depth: 1 },
  ...[8, 16].flatMap((depth) => [1, 2, 3, 4].map((channels) => ({ channels, depth }))),
];
