/** Text that is easily lost, from pixels to the page. */

import assert from "node:assert/strict";
import { decodeImage, Engine, pageText } from "../../mod.ts";
import { lettering, LINES, magick, wordsOf } from "../support/pages.ts";

const engine = new Engine({ threads: 1 });

async function drawn(size, steps, format = "png24") {
  const file = await magick("-size", size, "xc:white", steps.flat(), "-depth", "8", `${format}:-`);
  return await decodeImage(file, { grey: true, keepHues: true });
}

const read = async (...picture) => await engine.recognise(await drawn(...picture));
const lines = (drawing) => ["-stroke", "black", "-strokewidth", "2", "-draw", drawing, "+stroke"];
const SMALL = { size: 30, leading: 50, y: 50 };

for (const format of ["png24", "png8", "jpeg"]) {
  Deno.test(`ink that differs from its ground in hue alone is read in ${format}`, async () => {
    const page = await read("700x130", [
      lettering(["Black on white"], SMALL),
      ["-fill", "rgb(0,140,60)", "-draw", "rectangle 20,65 680,120", "-fill", "rgb(255,20,20)"],
      lettering(["Red letters on green"], { ...SMALL, y: 102 }),
    ], format);
    assert.deepEqual(wordsOf(pageText(page)), wordsOf("Black on white Red letters on green"));
  });
}

Deno.test("it is read in a large progressive JPEG too", async () => {
  const page = await read("2200x1000", [
    ["-fill", "rgb(0,140,60)", "-draw", "rectangle 20,65 680,120", "-fill", "rgb(255,20,20)"],
    lettering(["Red letters on green"], { ...SMALL, y: 102 }),
    ["-interlace", "JPEG"],
  ], "jpeg");
  assert.equal(pageText(page), "Red letters on green\n");
});

Deno.test("a JPEG with coloured ink on white is still decoded as grey", async () => {
  const raster = await drawn("700x180", [["-fill", "navy"], lettering(LINES, SMALL)], "jpeg");
  assert.equal(raster.channels, 1);
});

for (const degrees of [90, 270, 315]) {
  Deno.test(`a label that is turned by ${degrees} degrees is read, with its baseline`, async () => {
    const page = await read("800x520", [
      lettering(LINES, SMALL),
      ["-annotate", `${degrees}x${degrees}+300+340`, "Harbour"],
    ]);
    assert.equal(pageText(page), `${LINES.join("\n")}\n\nHarbour\n`);
    const [from, to] = page.blocks[1].lines[0].baseline;
    const direction = (Math.atan2(to.y - from.y, to.x - from.x) * 180 / Math.PI + 360) % 360;
    assert(Math.abs(direction - degrees) < 3 && Math.hypot(from.x - 300, from.y - 340) < 6);
  });
}

Deno.test("lone digits in the cells of a grid are read", async () => {
  const page = await read("560x240", [
    lettering(["Goods", "Apples", "Pears", "Plums"], SMALL),
    lettering(["Sent", "1", "25", "7"], { ...SMALL, x: 220 }),
    lettering(["Kept", "34", "1", "8"], { ...SMALL, x: 400 }),
    lines([15, 65, 115, 165, 215].map((y) => `line 20,${y} 540,${y}`).join(" ")),
    lines([20, 200, 380, 540].map((x) => `line ${x},15 ${x},215`).join(" ")),
  ]);
  assert.equal(pageText(page), "Goods Sent Kept\nApples 1 34\nPears 25 1\nPlums 7 8\n");
});

Deno.test("cells that hold only a 1 are not taken for the page's letters", async () => {
  const type = { size: 16, leading: 30, y: 35 }, ones = ["1", "1", "1", "1"];
  const page = await read("330x180", [
    lettering(["Goods", "Pears", "Plums", "Limes", "Figs"], type),
    lettering(["Sent", ...ones], { ...type, x: 140 }),
    lettering(["Kept", ...ones], { ...type, x: 240 }),
    lines([15, 45, 75, 105, 135, 165].map((y) => `line 20,${y} 310,${y}`).join(" ")),
    lines([20, 120, 220, 310].map((x) => `line ${x},15 ${x},165`).join(" ")),
  ]);
  assert.deepEqual(pageText(page).match(/ 1 1$/gm)?.length, 4);
});

Deno.test("lone digits in grey cells are read", async () => {
  const cells = [[20, 217], [220, 397]].flatMap(([left, right]) =>
    [15, 75].map((top) => `rectangle ${left},${top} ${right},${top + 57}`)
  );
  const type = { size: 30, leading: 60, y: 55 };
  const page = await read("560x260", [
    ["-fill", "gray80", "-draw", cells.join(" "), "-fill", "black"],
    lettering(["Morning", "Yellow"], type),
    lettering(["7", "1"], { ...type, x: 250 }),
  ]);
  assert.equal(pageText(page), "Morning 7\nYellow 1\n");
});

Deno.test("a blurred paragraph is listed as unread, and the sharp one is not", async () => {
  const blurred = [...lettering(LINES, { ...SMALL, y: 230 }), "-blur", "0x6"];
  const page = await read("800x380", [blurred, lettering(LINES, SMALL)]);
  assert.deepEqual(wordsOf(pageText(page)), wordsOf(LINES.join(" ")));
  assert(page.unread.length > 0 && page.unread.every(({ y }) => y > 170));
});

Deno.test("pale print among black is read on a page without grain", async () => {
  const pale = ["-fill", "gray85", ...lettering([LINES[2]], { ...SMALL, y: 150 })];
  const page = await read("800x180", [lettering(LINES.slice(0, 2), SMALL), pale]);
  assert.deepEqual(wordsOf(pageText(page)), wordsOf(LINES.join(" ")));
});

Deno.test("a table of contents is read without its leaders", async () => {
  const dots = ".".repeat(50);
  const page = await read("800x130", [
    lettering([`Harbour ${dots} 17`, `Tides ${dots} 104`], SMALL),
  ]);
  assert.equal(pageText(page), "Harbour 17\nTides 104\n");
});

Deno.test("a struck-out line is one strip with the height and the baseline of its letters", async () => {
  const raster = await drawn("800x180", [lettering(LINES, SMALL), lines("line 40,92 610,92")]);
  const [{ box }, ...rest] = (await engine.survey(raster)).segments
    .filter(({ box }) => box.y > 60 && box.y < 110);
  assert.equal(rest.length, 0);
  assert(
    Math.abs(box.y + box.height - 100) <= 1 && Math.abs(box.height - 22) <= 2 && box.width > 540,
  );
});

Deno.test("orient() tells which way up a page is, and has no confidence in a blank one", async () => {
  const turned = await engine.orient(
    await drawn("800x180", [lettering(LINES, SMALL), "-rotate", "90"]),
  );
  assert(turned.orientation === 270 && turned.confidence > 0.7, JSON.stringify(turned));
  assert.equal((await engine.orient(await drawn("200x200", []))).confidence, 0);
});

Deno.test("a mode gives one line, word or character, even of a tight crop", async () => {
  const inMode = async (mode, text) => {
    const raster = await drawn("400x80", [lettering([text], SMALL), "-trim", "+repage"]);
    return pageText(await engine.recognise(raster, { mode }));
  };
  assert.equal(await inMode("line", "Total             12"), "Total 12\n");
  assert.equal(await inMode("word", "AB 12"), "AB12\n");
  assert.equal(await inMode("character", "7"), "7\n");
});

/** Shapes with strokes of one pixel, under a line that gives the page its letter height. */
async function glyphsOfHairlines(drawing, ...then) {
  const pen = ["+antialias", "-fill", "none", "-stroke", "black", "-draw", drawing];
  const raster = await drawn("400x120", [lettering([LINES[0]], { size: 16, y: 30 }), pen, then]);
  return (await engine.survey(raster)).glyphs.filter(({ box }) => box.y > 50);
}

Deno.test("a ring of hairlines is a glyph", async () => {
  assert.equal((await glyphsOfHairlines("ellipse 100,80 5,6 0,360")).length, 1);
});

Deno.test("a slanting hairline holds together on a dark ground as on a light one", async () => {
  for (const then of [[], ["-negate"]]) {
    const glyphs = await glyphsOfHairlines("line 100,86 110,76", ...then);
    assert.deepEqual(glyphs.map(({ box }) => box.height), [11]);
  }
});

Deno.test("a bold zero with a mark in it is a glyph, and no panel", async () => {
  const zero = [
    ...["-draw", "rectangle 100,70 111,85"],
    ...["-fill", "white", "-draw", "rectangle 103,73 108,82"],
    ...["-fill", "black", "-draw", "rectangle 105,75 106,80"],
  ];
  const raster = await drawn("400x120", [lettering([LINES[0]], { size: 20, y: 30 }), zero]);
  const { glyphs } = await engine.survey(raster);
  assert(glyphs.some(({ box, dark }) => dark && box.y > 50 && box.height >= 16));
});

Deno.test("a table of short words is not tried in other orientations", async () => {
  const raster = await drawn("400x240", [lettering(["Goods", "Apples", "Pears", "Plums"], SMALL)]);
  let analysed = 0;
  // Each turn that is tried asks first whether to stop.
  const signal = { throwIfAborted: () => analysed++ };
  await engine.orient(raster, { signal, orientation: 0 });
  const once = analysed;
  await engine.orient(raster, { signal });
  assert.equal(analysed, 2 * once);
});

const GRAIN = ["-seed", "1", "-attenuate", "0.1", "+noise", "Gaussian", "-colorspace", "Gray"];

Deno.test("pale print on a scan is read, and show-through is not", async () => {
  const scan = (...turn) =>
    read("800x330", [
      ["-fill", "gray(235)", "-colorize", "100", "-fill", "gray(207)"],
      [...lettering([LINES[2]], { ...SMALL, y: 260 }), ...turn, "-fill", "black"],
      lettering(LINES.slice(0, 2), SMALL),
      GRAIN,
    ]);
  assert.deepEqual(wordsOf(pageText(await scan())), wordsOf(LINES.join(" ")));
  const backed = await scan("-flop");
  assert.deepEqual(wordsOf(pageText(backed)), wordsOf(LINES.slice(0, 2).join(" ")));
  assert.deepEqual(backed.unread, []);
});
