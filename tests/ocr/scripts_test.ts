import assert from "node:assert/strict";
import { decodeImage, pageText, recognise } from "../../mod.ts";
import { ROOT, runPlaten } from "../support/platen.ts";
import { run } from "../support/process.ts";

const PICTURE = `${ROOT}/fixtures/scripts.png`, UNKNOWN = `${ROOT}/fixtures/unknown-scripts.png`;
const truthOf = (path) => Deno.readTextFileSync(path.replace(".png", ".gt.txt")).trim().split("\n");
const read = async (path, options) =>
  recognise(await decodeImage(Deno.readFileSync(path)), options);
const linesOf = (page) =>
  page.blocks.flatMap(({ lines }) => lines).sort((a, b) => a.box.y - b.box.y);

Deno.test("a page with a line in each script is read whole, with no flag", async () => {
  const page = await read(PICTURE), lines = linesOf(page);
  assert.deepEqual(lines.map(({ text }) => text), truthOf(PICTURE));
  assert.equal(
    lines.map(({ script }) => script).join(" "),
    "latin latin cyrillic greek chinese japanese korean arabic arabic hebrew devanagari thai",
  );
  assert.deepEqual(page.unread, []);
});

Deno.test("the letters of Bulgarian, Serbian, Marathi, Nepali and older Chinese print are read", async () => {
  const picture = `${ROOT}/fixtures/local-forms.png`;
  assert.deepEqual(linesOf(await read(picture)).map(({ text }) => text), truthOf(picture));
});

Deno.test("characters lie in their line in the direction of its script", async () => {
  for (const { script, words, text } of linesOf(await read(PICTURE))) {
    const xs = words.flatMap(({ characters }) => characters.map(({ box }) => box.x));
    const direction = ["arabic", "hebrew"].includes(script) ? -1 : 1;
    assert.deepEqual(xs, xs.toSorted((a, b) => direction * (a - b)), text);
  }
});

Deno.test("each line of that page is found in its PDF", async () => {
  const { bytes, status } = await runPlaten(["ocr", PICTURE, "-f", "pdf"]);
  assert.equal(status, 0);
  const copied = (await run("pdftotext", ["-", "-"], { stdin: bytes })).stdout.replace(
    /[\u202a-\u202e]/g,
    "",
  );
  for (const line of truthOf(PICTURE)) assert(copied.includes(line), `${line} in ${copied}`);
});

Deno.test("a page in other scripts that lies on its head is set upright", async () => {
  const { bytes } = await run("convert", [PICTURE, "-rotate", "180", "png:-"]);
  const page = await recognise(await decodeImage(bytes));
  assert.equal(page.orientation, 180);
  assert(pageText(page).includes(truthOf(PICTURE)[2]));
});

Deno.test("the scripts that were not asked for are listed as unread", async () => {
  const page = await read(PICTURE, { scripts: ["greek"] });
  assert.deepEqual(linesOf(page).map(({ script }) => script), ["latin", "latin", "greek"]);
  assert(page.unread.length > 0);
});

Deno.test("scripts without a network are listed as unread, and never read as nonsense", async () => {
  const { stdout, stderr, status } = await runPlaten(["ocr", UNKNOWN]);
  assert.deepEqual([status, stdout], [0, "They call the harbour _ on the far side of the sea.\n"]);
  assert.match(stderr, /unknown-scripts\.png.*not.*read/);
  const { unread } = await read(UNKNOWN);
  for (let row = 0; row < truthOf(UNKNOWN).length; row++) {
    const y = 80 + 80 * row;
    assert(unread.some((box) => box.y < y && y < box.y + box.height), `line ${row + 1}`);
  }
});

Deno.test("a page of Armenian, which looks much like Latin, gives no text and is listed as unread", async () => {
  const words = truthOf(UNKNOWN)[1].split(" ");
  const lines = Array.from(
    { length: 12 },
    (_, i) => words.slice(i % 6, i % 6 + 2 + i % 3).join(" "),
  );
  for (const size of ["14", "22", "36"]) {
    const { bytes } = await run("convert", [
      ...["-font", "DejaVu-Sans", "-pointsize", size, "-interline-spacing", size],
      ...[
        `label:${lines.join("\n")}`,
        "-bordercolor",
        "white",
        "-border",
        "30",
        "-blur",
        "0x0.6",
        "png:-",
      ],
    ]);
    const page = await recognise(await decodeImage(bytes));
    assert.equal(pageText(page).trim(), "", size);
    assert(page.unread.length > 0);
  }
});
