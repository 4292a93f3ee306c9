import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { decodeImage } from "../../image/decode.ts";
import { encodeImage } from "../../image/encode.ts";
import { openDevice, pageToRaster, scanPages, scanRaster } from "../../mod.ts";
import { checkDevice } from "../../scan/conformance.ts";

const resolution = { x: 254, y: 254 };

/** A colour picture at 10 pixels to the millimetre, whose first sample is `mark`. */
function picture(mark, width = 40, height = 30) {
  const data = Uint8Array.from({ length: 3 * width * height }, (_, i) => mark + i * 5);
  return { width, height, channels: 3, depth: 8, resolution, data };
}

const STACK = { "p10.png": picture(3), "p9.png": picture(2, 50, 20), "p1.png": picture(1) };

function fileTest(name, files, body) {
  Deno.test(name, async () => {
    const folder = await Deno.makeTempDir();
    try {
      for (const [file, content] of Object.entries(files)) {
        const bytes = content.data ? await encodeImage(content, "png") : Buffer.from(content);
        await Deno.writeFile(`${folder}/${file}`, bytes);
      }
      await body(async (settings = {}, file = "") => {
        const device = await openDevice(`file:${folder}/${file}`, { configFolders: [] });
        for (const [name, value] of Object.entries(settings)) await device.set(name, value);
        return device;
      }, folder);
    } finally {
      await Deno.remove(folder, { recursive: true });
    }
  });
}

async function feed(device, pages = []) {
  for await (const page of scanPages(device)) pages.push(await pageToRaster(page));
  return pages;
}

const marks = (pages) => pages.map(({ data }) => data[0]);

async function firstFrame(device) {
  for await (const { frame, data } of scanPages(device)) {
    const pieces = await Array.fromAsync(data, (piece) => piece.slice());
    return { format: frame.format, bytes: Buffer.concat(pieces) };
  }
}

fileTest("a folder is a stack in counting order", { ...STACK, "notes.txt": "" }, async (open) => {
  const pictures = [STACK["p1.png"], STACK["p9.png"], STACK["p10.png"]];
  assert.deepEqual(await feed(await open()), pictures);
  assert.deepEqual(await feed(await open({ "frame-type": "three-pass" })), pictures);
  assert.deepEqual(marks(await feed(await open({ "first-sheet": 3 }))), [3]);
});

fileTest("mode, resolution and area are honoured", STACK, async (open) => {
  const cut = await scanRaster(await open({ "tl-x": 1, "tl-y": 2, "br-x": 3 }, "p1.png"));
  assert.deepEqual([cut.width, cut.height], [20, 10]);
  assert.equal(cut.data[0], STACK["p1.png"].data[3 * (20 * 40 + 10)]);
  const { data: _, ...half } = await scanRaster(await open({ mode: "Lineart", resolution: 127 }));
  const halved = { x: 127, y: 127 };
  assert.deepEqual(half, { width: 20, height: 15, channels: 1, depth: 1, resolution: halved });
});

fileTest("duplex pairs the pictures and can turn the backs", STACK, async (open) => {
  assert.deepEqual(marks(await feed(await open({ source: "ADF Duplex" }))), [1, 2, 3, 255]);
  const [, back] = await feed(await open({ source: "ADF Duplex", "turn-backs": true }));
  assert.equal(back.data.at(-3), 2);
});

fileTest("a sheet jams once and is fed again", STACK, async (open) => {
  const device = await open({ "jam-at": 2 }), pages = [];
  await assert.rejects(feed(device, pages), { status: "jammed" });
  assert.deepEqual(marks(pages), [1]);
  assert.deepEqual(marks(await feed(device)), [2, 3]);
});

fileTest("the delay before a page can be cancelled", STACK, async (open) => {
  const device = await open({ "page-delay": 60_000 }), starting = device.start();
  await device.cancel();
  await assert.rejects(starting, { status: "cancelled" });
});

fileTest(
  "a damaged picture stops the feeder there",
  { ...STACK, "p2.png": "P6 9" },
  async (open) => {
    const pages = [];
    await assert.rejects(feed(await open(), pages), { status: "io-error", message: /p2\.png/ });
    assert.deepEqual(marks(pages), [1]);
    await assert.rejects(open({}, "absent"), { status: "invalid" });
  },
);

fileTest("an empty folder is an empty feeder", {}, async (open) => {
  await assert.rejects(scanRaster(await open()), { status: "no-docs" });
});

const WIDE = { "p.png": picture(0, 2700, 9), "p.txt": "words" };
WIDE["p.png"].data.fill(255, 0, 3 * 2690);

fileTest("libtiff reads the fax frames", WIDE, async (open, folder) => {
  const { data } = await scanRaster(await open({ mode: "Lineart" }));
  for (const [type, flag] of [["g31d", "-1"], ["g32d", "-2"], ["g42d", "-4"]]) {
    const { format, bytes } = await firstFrame(await open({ "frame-type": type }));
    await Deno.writeFile(`${folder}/fax`, bytes);
    const args = [flag, "-M", "-X", "2700", "-u", "-o", "fax.out", "fax"];
    await new Deno.Command("fax2tiff", { args, cwd: folder }).output();
    const decoded = await decodeImage(await Deno.readFile(`${folder}/fax.out`));
    assert.deepEqual([format, decoded.data.slice(0, data.length)], [type, data]);
  }
});

fileTest("JPEG, text and unknown frames hold what they say", WIDE, async (open) => {
  const frameOf = async (type) => firstFrame(await open({ "frame-type": type }));
  assert.equal((await decodeImage((await frameOf("jpeg")).bytes)).width, 2700);
  assert.equal(String((await frameOf("text")).bytes), "words");
  assert.deepEqual(await frameOf("unknown"), {
    format: 99,
    bytes: Buffer.from(WIDE["p.png"].data),
  });
});

fileTest("the device keeps SANE's rules", STACK, async (open) => {
  for (const type of ["raw", "three-pass", "jpeg"]) {
    const device = await open({ source: "Flatbed", "frame-type": type });
    const verdicts = await Array.fromAsync(checkDevice(device));
    assert.deepEqual(verdicts.filter(({ outcome }) => outcome !== "pass"), []);
  }
});
