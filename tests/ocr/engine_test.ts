import assert from "node:assert/strict";
import { createLogger, decodeImage, Engine, InputError, pageText, UNKNOWN } from "../../mod.ts";
import {
  drawColumns,
  drawPage,
  LEFT_COLUMN,
  lettering,
  LINES,
  magick,
  RIGHT_COLUMN,
  TEXT,
  wordsOf,
} from "../support/pages.ts";
import { scratchFolder } from "../support/scratch.ts";

const engine = new Engine({ threads: 1 });

async function rasterOf(draw) {
  using folder = scratchFolder();
  return await decodeImage(Deno.readFileSync(await draw(folder.join("page.png"))));
}

const drawn = (lines, options) => rasterOf((path) => drawPage(path, lines, options));
const linesOf = (page) => page.blocks.flatMap(({ lines }) => lines);
const wordsIn = (page) => linesOf(page).flatMap(({ words }) => words);

const SPOILINGS = {
  "light on dark": ["-negate"],
  "faint": ["+level", "62%,90%"],
  "half inverted": ["-region", "1500x110+0+0", "-negate", "+region"],
  "ten pixels tall": ["-resize", "28%"],
  "cut to its ink": ["-trim", "+repage"],
  "in a black border": ["-bordercolor", "black", "-border", "40"],
  "slightly tilted": ["-background", "white", "-rotate", "1.5"],
  "strongly tilted": ["-background", "white", "-rotate", "-12"],
  "speckled": ["-seed", "1", "-attenuate", "0.08", "+noise", "Impulse", "-colorspace", "Gray"],
  "underlined through its feet": [
    "-stroke",
    "black",
    "-strokewidth",
    "3",
    "-draw",
    "line 20,162 1400,162",
  ],
  "on a dithered ground": ["+level", "0,80%", "-ordered-dither", "o4x4"],
  "in a table's grid": ["-fill", "none", "-stroke", "black", "-strokewidth", "2", "-draw"].concat(
    "rectangle 20,20 1400,270 line 20,105 1400,105 line 20,185 1400,185",
  ),
};

for (const [name, then] of Object.entries(SPOILINGS)) {
  Deno.test(`recognise() reads a page that is ${name}`, async () => {
    assert.deepEqual(
      wordsOf(pageText(await engine.recognise(await drawn(LINES, { then })))),
      wordsOf(TEXT),
    );
  });
}

for (const turn of [90, 180, 270]) {
  Deno.test(`recognise() sets upright a page turned by ${turn} degrees`, async () => {
    const page = await engine.recognise(await drawn(LINES, { then: ["-rotate", String(turn)] }));
    assert.equal(pageText(page), TEXT);
    assert.equal(page.orientation, 360 - turn);
  });
}

Deno.test("recognise() reads the accented letters and signs of European text", async () => {
  const lines = ["Größe, année, niño: 12,50 €", "Příliš žluťoučký kůň", "Zażółć gęślą jaźń"];
  assert.equal(pageText(await engine.recognise(await drawn(lines))), `${lines.join("\n")}\n`);
});

Deno.test("recognise() does not correct a clear code or misspelling", async () => {
  const lines = ["The recieved parcel thb 4711-XQ7", "serial number 9X4K-77B2-M5Z8"];
  assert.equal(pageText(await engine.recognise(await drawn(lines))), `${lines.join("\n")}\n`);
});

for (const turn of ["0", "3", "90"]) {
  Deno.test(`a word's box is its ink in the input, turned by ${turn} degrees`, async () => {
    const options = { then: ["-background", "white", "-rotate", turn, "+repage"] };
    const word = wordsIn(await engine.recognise(await drawn(LINES, options))).find(({ text }) =>
      text === "Kindly"
    );
    using folder = scratchFolder();
    const alone = await drawPage(folder.join("word.png"), ["Kindly"], { ...options, y: 240 });
    const ink = new TextDecoder().decode(
      await magick(alone, "-threshold", "50%", "-format", "%@", "info:"),
    );
    const [width, height, x, y] = ink.split(/[x+]/).map(Number);
    for (const [side, wanted] of Object.entries({ x, y, width, height })) {
      assert(Math.abs(word.box[side] - wanted) <= 4, `${side}: ${word.box[side]} for ${wanted}`);
    }
    assert.equal(word.characters.map(({ text }) => text).join(""), "Kindly");
  });
}

Deno.test("recognise() measures skew, size, weight and slant", async () => {
  const then = [
    ...lettering([LINES[1]], { y: 160, font: "Liberation-Sans-Bold" }),
    ...lettering([LINES[2]], { y: 240, font: "Liberation-Sans-Italic" }),
    ...["-background", "white", "-rotate", "4"],
  ];
  const page = await engine.recognise(await drawn([LINES[0]], { then }));
  assert(Math.abs(page.skew - 4) < 0.15, `skew ${page.skew}`);
  const styles = linesOf(page).map(({ words: [, { bold, italic }] }) => [bold, italic]);
  assert.deepEqual(styles, [[false, false], [true, false], [false, true]]);
  // The capitals of this face are 0.69 of its 48 pixels, and its ascenders 0.73.
  for (const { textHeight } of linesOf(page)) {
    assert(Math.abs(textHeight - 34) < 2.5, `${textHeight}`);
  }
});

Deno.test("columns are read one after the other, or across if asked", async () => {
  const raster = await rasterOf(drawColumns);
  const texts = async (options) =>
    linesOf(await engine.recognise(raster, options)).map(({ text }) => text);
  assert.deepEqual(await texts(), [...LEFT_COLUMN, ...RIGHT_COLUMN]);
  assert.deepEqual(
    await texts({ columns: false }),
    LEFT_COLUMN.map((left, i) => `${left} ${RIGHT_COLUMN[i]}`),
  );
});

Deno.test("a table is read row by row", async () => {
  const then = [
    ...lettering(["12", "340", "56"], { x: 600 }),
    ...lettering(["4.50", "7.25", "19.00"], { x: 1000 }),
  ];
  const page = await engine.recognise(await drawn(["Apples", "Pears", "Plums"], { then }));
  assert.equal(pageText(page), "Apples 12 4.50\nPears 340 7.25\nPlums 56 19.00\n");
});

Deno.test("no words are invented on photographs, noise or blank paper", async () => {
  const pictures = [
    ["-seed", "3", "-size", "900x600", "plasma:fractal"],
    ["-seed", "4", "-size", "900x600", "plasma:fractal", "-colorspace", "Gray", "-monochrome"],
    ["rose:", "-resize", "900%"],
    ["-seed", "5", "-size", "900x600", "xc:gray85", "-attenuate", "0.6", "+noise", "Gaussian"],
    ["-size", "1x1", "xc:black"],
    ["-size", "3000x2", "xc:white"],
  ];
  for (const picture of pictures) {
    const page = await engine.recognise(await decodeImage(await magick(picture, "png:-")));
    assert.equal(pageText(page), "", picture.join(" "));
  }
});

Deno.test("a character set keeps spaces and marks what is outside it", async () => {
  const raster = await drawn(["Room 4512 key 37"]);
  const words = wordsOf(pageText(await engine.recognise(raster, { characters: "0123456789" })));
  assert.deepEqual([words.length, words[1], words[2], words[3]], [
    4,
    "4512",
    UNKNOWN.repeat(3),
    "37",
  ]);
});

Deno.test("a region is read alone, with positions in the whole image", async () => {
  const raster = await drawn(LINES), region = { x: 20, y: 110, width: 9000, height: 75 };
  const [line, ...rest] = linesOf(await engine.recognise(raster, { region }));
  assert.deepEqual([line.text, rest], [LINES[1], []]);
  assert(Math.abs(line.baseline[0].y - 160) <= 1.5);
  await assert.rejects(engine.recognise(raster, { region: { ...region, y: 400 } }), InputError);
});

Deno.test("the result does not depend on the threads or on the pages before", async () => {
  const [raster, other] = [await rasterOf(drawColumns), await drawn(LINES)];
  using crowd = new Engine({ threads: 3 });
  const pages = await Promise.all(
    [raster, other, raster, raster].map((one) => crowd.recognise(one)),
  );
  const alone = JSON.stringify(await engine.recognise(raster));
  for (const index of [0, 2, 3]) assert.equal(JSON.stringify(pages[index]), alone);
});

Deno.test("stages are reported and logged, and a signal stops the work", async () => {
  const raster = await drawn(LINES), stages = [], lines = [], controller = new AbortController();
  await engine.recognise(raster, {
    onStage: (stage) => stages.push(stage),
    log: createLogger("debug", (line) => lines.push(line)),
  });
  assert.deepEqual(stages, ["grey", "layout", "recognition", "order"]);
  assert.equal(lines[0], "debug: reading 1500 x 330 pixels");

  const quiet = [], log = createLogger("warning", (line) => quiet.push(line));
  const stopped = engine.recognise(raster, {
    signal: controller.signal,
    onStage: () => controller.abort(),
    log,
  });
  await assert.rejects(stopped, { name: "AbortError" });
  assert.deepEqual(quiet.map((line) => line.split(":")[0]), ["error"]);
  assert.equal(pageText(await engine.recognise(raster)), TEXT);
});

Deno.test("the stages before recognition can be run alone", async () => {
  const raster = await drawn(["LET THE TEXT FIT"], { then: ["+level", "50%,90%"] });
  const { glyphs, segments } = await engine.survey(raster), bilevel = await engine.binarise(raster);
  assert.deepEqual([glyphs.length, segments.length, bilevel.depth], [13, 1, 1]);
  assert.equal(pageText(await engine.recognise(bilevel)), "LET THE TEXT FIT\n");
});

Deno.test("the dots of a coarse screen make no segments", async () => {
  const dots = [
    "(",
    "-size",
    "8x8",
    "xc:white",
    "-draw",
    "rectangle 1,1 6,6",
    "-write",
    "mpr:dot",
    "+delete",
    ")",
  ];
  const then = [...dots, "-tile", "mpr:dot", "-draw", "rectangle 1152,32 1471,287"];
  assert.equal((await engine.survey(await drawn(LINES, { then }))).segments.length, 3);
});
