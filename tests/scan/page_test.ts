import assert from "node:assert/strict";
import fc from "fast-check";
import { scanPages } from "../../job/feeder/feed.ts";
import { scanRaster } from "../../scan/batch.ts";
import { pageToRaster } from "../../scan/page_output.ts";
import { Spool } from "../../scan/spool.ts";
import { withDeadline } from "../../scan/waiting.ts";
import { frame, ScriptedDevice } from "./scripted_device.ts";

const scan = (frames, options) => scanRaster(new ScriptedDevice(frames), options);

Deno.test("any order of passes, padding, depth and read size gives the same page", async () => {
  const shapes = fc.record({
    order: fc.shuffledSubarray([0, 1, 2], { minLength: 3 }),
    width: fc.integer({ min: 1, max: 9 }),
    height: fc.integer({ min: 1, max: 5 }),
    sample: fc.constantFrom(1, 2),
    padding: fc.nat(3),
    isHeightKnown: fc.boolean(),
    bufferSize: fc.integer({ min: 1, max: 20 }),
  });
  const property = fc.asyncProperty(shapes, async (shape) => {
    const { order, width, height, sample, padding, isHeightKnown, bufferSize } = shape;
    const pixels = Uint8Array.from({ length: 3 * width * height * sample }, (_, i) => i * 7);
    const passes = order.map((colour, pass) => {
      const plane = [...pixels].filter((_, i) => Math.floor(i / sample) % 3 === colour);
      const lines = Array.from(
        { length: height },
        () => [...plane.splice(0, width * sample), ...Array(padding).fill(99)],
      );
      return frame({
        format: ["red", "green", "blue"][colour],
        lastFrame: pass === 2,
        depth: 8 * sample,
        pixelsPerLine: width,
        bytesPerLine: width * sample + padding,
        lines: isHeightKnown ? height : null,
      }, lines.flat());
    });
    const page = await scan(passes, { bufferSize });
    assert.deepEqual([page.width, page.height, page.data], [width, height, pixels]);
  });
  await fc.assert(property, { seed: 1, numRuns: 40 });
});

Deno.test("1-bit colour becomes 8-bit colour", async () => {
  const shape = { format: "rgb", depth: 1, bytesPerLine: 3, lines: 1 };
  const { data, depth } = await scan([frame(shape, [0x80, 0x40, 0xc0])]);
  assert.deepEqual([depth, ...data], [8, 255, 0, 255, 0, 255, 255]);
});

Deno.test("a page of the wrong length is fitted to its size, with a warning", async () => {
  const warnings = [], onWarning = (message) => warnings.push(message);
  assert.deepEqual([...(await scan([frame({}, [1, 2])], { onWarning })).data], [1, 2, 255, 255]);
  const long = await scan([frame({}, [1, 2, 3, 4, 5, 6])], { onWarning });
  assert.deepEqual([...long.data], [1, 2, 3, 4]);
  assert.deepEqual(warnings, [1, 3].map((n) => `the device announced 2 lines and sent ${n}`));
});

Deno.test("impossible and empty frames are errors", async () => {
  const red = frame({ format: "red", lastFrame: false }, [1, 2, 3, 4]);
  const cases = [
    [frame({ depth: 12 }, [1])],
    [frame({ bytesPerLine: 1 }, [1])],
    [frame({ bytesPerLine: 2 ** 30 }, [1])],
    [frame({ pixelsPerLine: 0 }, [1])],
    [frame({}, [])],
    [frame({ lines: null }, [])],
    [red, red],
    [frame({ format: "red" }, [1, 2, 3, 4])],
  ];
  for (const frames of cases) await assert.rejects(scan(frames), { status: "io-error" });
});

async function countPages(device, options) {
  let count = 0;
  for await (const page of scanPages(device, options)) count += +!!await pageToRaster(page);
  return count;
}

Deno.test("a batch ends normally whether start or read finds the feeder empty", async () => {
  const page = frame({}, [1, 2, 3, 4]);
  for (const frames of [[page, page], [page, page, frame({}, [], "no-docs")]]) {
    const device = new ScriptedDevice(frames);
    assert.deepEqual([await countPages(device), device.cancels], [2, 1]);
  }
  const device = new ScriptedDevice([page, page]);
  assert.deepEqual([await countPages(device, { count: 1 }), device.starts], [1, 1]);
});

Deno.test("a feeder that runs empty in mid-page has jammed", async () => {
  const red = frame({ format: "red", lastFrame: false }, [1, 2, 3, 4]);
  for (const frames of [[frame({ lines: null }, [1, 2], "no-docs")], [red]]) {
    await assert.rejects(countPages(new ScriptedDevice(frames)), { status: "jammed" });
  }
});

Deno.test("aborting cancels a device that does not answer", async () => {
  const device = new ScriptedDevice([frame({}, [1], "hang")]), controller = new AbortController();
  const options = { signal: controller.signal, onProgress: () => controller.abort() };
  await assert.rejects(scanRaster(device, options), { status: "cancelled" });
  assert.ok(device.cancels > 0);
});

Deno.test("the deadline ends a read that hangs and reads that bring nothing", async () => {
  for (const end of ["hang", 0]) {
    const device = withDeadline(new ScriptedDevice([frame({}, [1], end)]), 20);
    await assert.rejects(scanRaster(device), { status: "io-error", message: /no progress/ });
  }
});

Deno.test("a spool gives its bytes back after moving to disk", () => {
  const spool = new Spool(4), back = new Uint8Array(7);
  for (const piece of [[1, 2, 3], [4, 5], [6, 7]]) spool.append(new Uint8Array(piece));
  spool.take(back.subarray(0, 2));
  spool.take(back.subarray(2));
  spool.close();
  assert.deepEqual([...back], [1, 2, 3, 4, 5, 6, 7]);
});
