import assert from "node:assert/strict";
import fc from "fast-check";
import { decodeImage } from "../../mod.ts";
import { drawBarcode, drawPage, LINES, magick, pdfText, succeed } from "../support/pages.ts";
import { runPlaten, spawnPlaten } from "../support/platen.ts";
import { finish, runPeer } from "../support/process.ts";
import { scratchFolder } from "../support/scratch.ts";

const drawn = new Map();

/** A small page that says its number; 0 is blank. */
async function pageBytes(number) {
  if (!drawn.has(number)) {
    using folder = scratchFolder();
    const lines = number ? [`This is page number ${number}`, "of the letters in the stack"] : [];
    drawn.set(
      number,
      Deno.readFileSync(
        await drawPage(folder.join("page.png"), lines, { size: "800x400", x: 100, y: 170 }),
      ),
    );
  }
  return drawn.get(number);
}

function jobTest(name, check) {
  Deno.test(name, async () => {
    using folder = scratchFolder();
    const words = (line) => line.split(" "), options = { cwd: folder.path };
    await check({
      folder,
      async load(stack, numbers) {
        for (const [i, number] of numbers.entries()) {
          folder.write(`${stack}/${i}.png`, await pageBytes(number));
        }
      },
      platen: (line) => runPlaten(words(line), options),
      start: (line) => spawnPlaten(words(line), options),
      /** The number on each page of a PDF. */
      pagesIn: async (pdf) =>
        (await pdfText(folder.join(pdf))).split("\f").slice(0, -1).map((page) =>
          Number(/number (\d+)/.exec(page)?.[1] ?? 0)
        ),
    });
  });
}

const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

async function untilStored(folder, job, count) {
  const stored = () =>
    folder.list().includes(job)
      ? folder.list(job).filter((name) => name.endsWith(".tif")).length
      : 0;
  for (let tries = 0; stored() < count; tries++) {
    assert(tries < 6000, "the pages never came");
    await sleep(10);
  }
}

jobTest(
  "a stack becomes a searchable PDF and a sidecar, in silence, and leaves nothing behind",
  async ({ folder, load, platen, pagesIn }) => {
    await load("in", [1, 2, 3]);
    const { status, stdout, stderr } = await platen(
      "adf -d file:in --ocr -o out.pdf --sidecar out.txt",
    );
    assert.deepEqual([status, stdout, stderr, folder.list()], [0, "", "", [
      "in",
      "out.pdf",
      "out.txt",
    ]]);
    assert.deepEqual(await pagesIn("out.pdf"), [1, 2, 3]);
    assert.deepEqual(Deno.readTextFileSync(folder.join("out.txt")).match(/\d/g), ["1", "2", "3"]);
    assert.equal((await platen("adf -d file:in -N --ocr -o out.pdf")).status, 4);
  },
);

jobTest(
  "scan and convert write pictures only, and text formats need --ocr",
  async ({ folder, load, platen, pagesIn }) => {
    await load("in", [1, 2]);
    await platen("scan -d file:in -o plain.pdf");
    await platen("convert in/0.png in/1.png -o joined.pdf");
    assert.deepEqual([await pagesIn("plain.pdf"), await pagesIn("joined.pdf")], [[0], [0, 0]]);
    assert.match((await platen("scan -d file:in --ocr")).stdout, /^This is page number 1\n/);
    assert.equal(
      JSON.parse((await platen("adf -d file:in --ocr --format json")).stdout).pages.length,
      2,
    );
    assert.equal((await platen("adf -d file:in --deskew -o out.txt")).status, 2);
    await platen("adf -d file:in --frame-type jpeg --ocr -o jpeg.pdf");
    assert.match(
      (await succeed("poppler-utils", "pdfimages", ["-list", folder.join("jpeg.pdf")])).stdout,
      /jpeg .* 300 +300 /,
    );
  },
);

jobTest("adf picks the feeder itself", async ({ platen, pagesIn }) => {
  await platen("adf -d test -o out.pdf");
  assert.equal((await pagesIn("out.pdf")).length, 10);
});

jobTest(
  "a jam keeps the pages; a new run refuses; --resume carries on",
  async ({ folder, load, platen, pagesIn }) => {
    await load("in", [1, 2, 3, 4]);
    const command = "adf -d file:in --ocr -o out.pdf --jam-at 3", jammed = await platen(command);
    assert.equal(jammed.status, 6);
    assert.match(
      jammed.stderr,
      /sheet 3: .*jam.*2 pages are kept.*from sheet 3.*--resume.*--finish/s,
    );
    const again = await platen(command);
    assert.deepEqual([again.status, folder.list()], [75, [".out.pdf.platen-job", "in"]]);
    assert.match(again.stderr, /unfinished.*2 pages are kept/s);
    assert.equal((await platen(`${command} --resume`)).status, 0);
    assert.deepEqual(await pagesIn("out.pdf"), [1, 2, 3, 4]);
  },
);

jobTest(
  "after Ctrl-C, --finish makes do with the pages in hand; meanwhile others keep out",
  async ({ folder, load, platen, start, pagesIn }) => {
    await load("in", [1]);
    const child = start("adf -d file:in --ocr -o out.pdf --two-pass --wait 0"),
      ending = finish(child);
    await untilStored(folder, ".out.pdf.platen-job", 1);
    child.kill("SIGSTOP");
    const [sameOutput, sameDevice] = [
      await platen("adf -d test -o out.pdf --resume"),
      await platen("adf -d file:in -o other.pdf"),
    ];
    child.kill("SIGKILL");
    await ending;
    assert.deepEqual([sameOutput.status, sameDevice.status], [75, 75]);
    assert.match(sameDevice.stderr, /file:in is in use/);

    await load("slow", [1, 2, 3]);
    const slow = start("adf -d file:slow --ocr -o slow.pdf --page-delay 1500"),
      interrupted = finish(slow);
    await untilStored(folder, ".slow.pdf.platen-job", 1);
    slow.kill("SIGINT");
    assert.match((await interrupted).stderr, /1 page is kept/);
    assert.equal((await platen("adf -d file:gone --ocr -o slow.pdf --finish")).status, 0);
    assert.deepEqual(await pagesIn("slow.pdf"), [1]);
  },
);

jobTest(
  "kill -9 at twenty seeded moments: every sheet exactly once, in order",
  async ({ folder, load, platen, start, pagesIn }) => {
    const numbers = Array.from({ length: 12 }, (_, i) => i + 1), job = ".out.pdf.platen-job";
    await load("in", numbers);
    const moments = fc.sample(fc.noBias(fc.tuple(fc.integer({ min: 0, max: 12 }), fc.nat(60))), {
      seed: 6,
      numRuns: 20,
    });
    for (const [pages, ms] of moments) {
      const child = start("adf -d file:in --ocr -o out.pdf --page-delay 10"),
        ending = finish(child);
      let isOver = false;
      child.status.then(() => isOver = true);
      const stored = () => {
        try {
          return folder.list(job).filter((name) => name.endsWith(".tif")).length;
        } catch {
          return 0;
        }
      };
      while (!isOver && stored() < pages) await sleep(2);
      await sleep(pages === 12 ? 8 * ms : ms);
      if (!isOver) child.kill("SIGKILL");
      await ending;
      const resumed = await platen("adf -d file:in --ocr -o out.pdf --page-delay 10 --resume");
      assert.deepEqual([resumed.status, resumed.stderr], [0, ""]);
      assert.deepEqual(await pagesIn("out.pdf"), numbers, `${pages} pages and ${ms} ms`);
      Deno.removeSync(folder.join("out.pdf"));
    }
  },
);

jobTest(
  "a full disk loses nothing, and --resume finishes once there is room",
  async ({ folder, load, platen, pagesIn }) => {
    await load("in", [1, 2, 3]);
    Deno.symlinkSync("/dev/full", folder.join("out.pdf"));
    const full = await platen("adf -d file:in --ocr -o out.pdf");
    assert.equal(full.status, 4);
    assert.match(full.stderr, /out.pdf: No space left.*3 pages are kept.*--resume/s);
    Deno.removeSync(folder.join("out.pdf"));
    await platen("adf -d file:gone --ocr -o out.pdf --resume");
    assert.deepEqual(await pagesIn("out.pdf"), [1, 2, 3]);
  },
);

jobTest(
  "a job of format 1 is finished, and one of a later format is left alone",
  async ({ folder, platen, pagesIn }) => {
    const state = {
      version: 2,
      started: "2026-01-02T12:00:00.000Z",
      sides: 1,
      twoPass: false,
      phase: "front",
    };
    const job = ".{date}.pdf.platen-job";
    folder.write(
      `${job}/front-0001.tif`,
      await magick(folder.write("page.png", await pageBytes(7)), "tif:-"),
    );
    folder.write(`${job}/job.json`, JSON.stringify(state));
    assert.match(
      (await platen("adf --ocr -o {date}.pdf --finish")).stderr,
      /format 2 needs a later platen/,
    );
    folder.write(`${job}/job.json`, JSON.stringify({ ...state, version: 1 }));
    await platen("adf --ocr -o {date}.pdf --finish");
    assert.deepEqual(
      await pagesIn(folder.list().find((name) => /^2026-01-0[23].pdf$/.test(name))),
      [7],
    );
  },
);

jobTest(
  "blank pages are dropped and listed, and blank sheets part numbered documents",
  async ({ folder, load, platen, pagesIn }) => {
    await load("in", [1, 0, 2, 3, 0, 0, 4, 0]);
    folder.write("doc-01.pdf", "taken");
    const { stderr } = await platen(
      "adf -d file:in --duplex --turn-backs --ocr --skip-blank --split-on-blank -o doc-%02d.pdf",
    );
    const [, kept] = /^platen: dropped as blank: pages 2, 5, 6, 8; kept for 30 days in (.*)\n$/
      .exec(stderr);
    assert.deepEqual(folder.list(kept), [2, 5, 6, 8].map((number) => `page-000${number}.jpg`));
    assert.deepEqual([await pagesIn("doc-02.pdf"), await pagesIn("doc-03.pdf")], [[1, 2, 3], [4]]);
    assert.equal(Deno.readTextFileSync(folder.join("doc-01.pdf")), "taken");
  },
);

jobTest(
  "--rotate-backs turns the backs without OCR, in pictures too",
  async ({ folder, load, platen }) => {
    await load("in", [1, 2]);
    await platen("adf -d file:in --duplex --turn-backs --rotate-backs -o out.pdf");
    const { stdout } = await succeed("poppler-utils", "pdfinfo", [
      "-l",
      "2",
      folder.join("out.pdf"),
    ]);
    assert.deepEqual(stdout.match(/(?<=rot: +)\d+/g), ["0", "180"]);
    await platen("adf -d file:in --duplex --turn-backs --rotate-backs -o page-%d.png");
    const compared = await runPeer("imagemagick", "compare", [
      "-metric",
      "AE",
      folder.join("page-2.png"),
      folder.join("in/1.png"),
      "null:",
    ]);
    assert.equal(compared.stderr, "0");
  },
);

jobTest(
  "two passes are interleaved, and only if their counts agree",
  async ({ folder, load, platen, pagesIn }) => {
    await load("fronts", [1, 3, 5]);
    await load("backs", [6, 4]);
    const pass = (stack, more = "") =>
      platen(`adf -d file:${stack} --two-pass --ocr -o out.pdf${more}`);
    assert.match((await pass("fronts")).stderr, /the fronts are scanned.*turn the stack over/s);
    const short = await pass("backs", " --resume");
    assert.deepEqual([short.status, folder.list().includes("out.pdf")], [75, false]);
    assert.match(short.stderr, /3 fronts but 2 backs/);
    await load("backs", [6, 4, 2]);
    await pass("backs", " --resume");
    assert.deepEqual(await pagesIn("out.pdf"), [1, 2, 3, 4, 5, 6]);
  },
);

jobTest(
  "an empty feeder has its own status, unless paper comes while --wait lasts",
  async ({ folder, load, platen, pagesIn }) => {
    Deno.mkdirSync(folder.join("in"));
    const empty = await platen("adf -d file:in --ocr -o out.pdf");
    assert.deepEqual([empty.status, folder.list()], [7, ["in"]]);
    await load("later", [1]);
    const waiting = platen("adf -d file:in --mode Gray --ocr -o out.pdf --wait 60");
    await sleep(1500);
    Deno.renameSync(folder.join("later/0.png"), folder.join("in/0.png"));
    assert.equal((await waiting).status, 0);
    assert.deepEqual(await pagesIn("out.pdf"), [1]);
  },
);

jobTest(
  "--deskew and --crop give back the sheet from a tilted scan on a dark bed",
  async ({ folder, platen }) => {
    const bed = [
      "-background",
      "gray10",
      "-rotate",
      "3",
      "-gravity",
      "center",
      "-extent",
      "1800x700",
      "+repage",
    ];
    await drawPage(folder.join("bed.png"), undefined, { then: bed });
    await platen("scan -d file:bed.png --deskew --crop -o sheet.png");
    const { width, height } = await decodeImage(Deno.readFileSync(folder.join("sheet.png")));
    assert(Math.abs(width - 1500) < 20 && Math.abs(height - 330) < 20, `${width} x ${height}`);
    assert(
      Math.abs(JSON.parse((await platen("ocr sheet.png -f json")).stdout).pages[0].skew) < 0.15,
    );
  },
);

jobTest(
  "faded print and a lone signature are kept; an empty page and show-through are not",
  async ({ folder, platen }) => {
    const scanned = ["-blur", "0x0.7", "-seed", "1", "-attenuate", "0.1", "+noise", "Gaussian"];
    const signature = ["-fill", "none", "-stroke", "#78a0e6", "-strokewidth", "3", "-draw"];
    const pages = [
      [LINES, ["+level", "69%,96%"]],
      [[], []],
      [[], ["-colorspace", "sRGB", ...signature, "bezier 500,200 700,20 600,330 900,120"]],
      [LINES, ["-flop", "-blur", "0x1.3", "+level", "85%,96%"]],
      [LINES, ["+level", "87%,96%"]],
    ];
    for (const [i, [lines, then]] of pages.entries()) {
      await drawPage(folder.write(`in/${i}.jpg`, ""), lines, {
        x: 100,
        y: 120,
        size: "1500x400",
        then: [...then, ...scanned],
      });
    }
    const { status, stderr } = await platen("adf -d file:in --skip-blank -o out.pdf");
    assert.equal(status, 0);
    assert.match(stderr, /dropped as blank: pages 2, 4;/);
  },
);

jobTest(
  "dropped pages are kept pixel for pixel for a lossless output, until a job 30 days later",
  async ({ folder, load, platen }) => {
    await load("in", [1, 0]);
    const keptBy = async (output) =>
      / in (.*)\n/.exec((await platen(`adf -d file:in --skip-blank -o ${output}`)).stderr)[1];
    const [old, recent] = [await keptBy("a.tif"), await keptBy("b.tif")];
    const kept = [folder.join(old, "page-0002.png"), folder.join("in/1.png")];
    assert.equal(
      (await runPeer("imagemagick", "compare", ["-metric", "AE", ...kept, "null:"])).stderr,
      "0",
    );
    for (const [path, days] of [[old, 31], [recent, 29]]) {
      const then = new Date(Date.now() - days * 86_400_000);
      Deno.utimeSync(folder.join(path), then, then);
    }
    await platen("adf -d file:in -o c.pdf");
    assert.deepEqual(folder.list(".platen-dropped"), [recent.split("/")[1]]);
  },
);

jobTest(
  "a separator sheet ends a document, and both its sides are left out and named",
  async ({ folder, load, platen, pagesIn }) => {
    await load("in", [1, 2, 0, 0, 3, 0, 4, 0]);
    await drawBarcode(folder.join("in/2.png"), "NEXT-0017");
    await drawBarcode(folder.join("in/5.png"), "OTHER NEXT");
    const command = "adf -d file:in --duplex --ocr --skip-blank -o doc.pdf --split-on-barcode";
    const { status, stderr } = await platen(`${command} NEXT`);
    assert.equal(status, 0);
    assert.match(stderr, /separator sheets: pages 3, 4; kept .*\n.* blank: page 8; kept /);
    assert.deepEqual([await pagesIn("doc-1.pdf"), await pagesIn("doc-2.pdf")], [[1, 2], [3, 0, 4]]);
    assert.equal((await platen(`${command}=`)).status, 2);
  },
);
