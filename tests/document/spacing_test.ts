import assert from "node:assert/strict";
import { spacedText } from "../../document/text/spacing.ts";
import { createWriter, decodeImage, recognise } from "../../mod.ts";
import { blockOf, lineOf, pageOf } from "../support/built_pages.ts";
import { lettering, magick } from "../support/pages.ts";

const PROGRAM = [
  "function total(items) {",
  "    let sum = 25;   // start",
  "",
  "    for (const item of items)",
  "        sum += item.price;",
  "",
  "",
  "    return sum;     // done",
];

async function read(size, ...drawing) {
  return await recognise(
    await decodeImage(await magick("-size", size, "xc:white", ...drawing, "pgm:-")),
  );
}

/** Each line is a block of its own, and they come in no useful order. */
function scattered(lines) {
  return { ...pageOf([]), blocks: lines.reverse().map((line) => blockOf([line])) };
}

Deno.test("spacedText() gives back the spaces and empty lines of type of fixed width", async () => {
  const lines = PROGRAM.flatMap((text, row) => text ? [lineOf(text, { y: 30 * row })] : []);
  assert.equal(spacedText(scattered(lines)), `${PROGRAM.join("\n")}\n`);

  const type = { font: "DejaVu-Sans-Mono", size: 29, leading: 41 };
  const drawing = PROGRAM.flatMap((text, row) => {
    const x = 40 + 17.46 * text.search(/\S/);
    return text ? lettering([text.trim()], { ...type, x: Math.round(x), y: 60 + 41 * row }) : [];
  });
  const indents = (lines) => lines.map((line) => line.search(/\S/));
  const page = await read("700x420", drawing, "-rotate", "91");
  assert.deepEqual(indents(spacedText(page).split("\n")), indents([...PROGRAM, ""]));
});

Deno.test("spacedText() aligns a table in proportional type by the edges that its cells share", async () => {
  const column = (
    x,
    texts,
    gravity = "NorthWest",
  ) => ["-gravity", gravity, ...lettering(texts, { x, y: 30, size: 36, leading: 56 })];
  const page = await read(
    "1100x280",
    column(40, ["Article", "Little fillets in oil", "Warm gammon", "Tea"]),
    column(480, ["Origin", "Italy", "Wales", "Sri Lanka"]),
    column(60, ["Price", "4.25", "1,328.50", "37.90"], "NorthEast"),
  );
  const rows = spacedText(page).trimEnd().split("\n");
  assert.deepEqual(rows[1].split(/ {2,}/), ["Little fillets in oil", "Italy", "4.25"]);
  assert.equal(rows.length, 4);
  assert.equal(new Set(rows.map((row) => row.search(/Origin|Italy|Wales|Sri/))).size, 1);
  assert.equal(new Set(rows.map((row) => row.length)).size, 1);
});

Deno.test("spacedText() indents right-to-left text from the right, in logical order", () => {
  const line = (text, y, right) => lineOf(text, { y, right, script: "hebrew" });
  const page = scattered([line("שם     מחיר", 0, 700), line("תפוח ירוק", 30, 670)]);
  assert.equal(spacedText(page), "שם     מחיר\n   תפוח ירוק\n");
});

Deno.test("spacedText() aligns after wide characters, which take two columns", () => {
  const cell = (text, x, y) => lineOf(text, { x, y, script: "chinese" });
  const page = scattered([
    cell("名称", 0, 0),
    cell("产地", 80, 0),
    cell("西湖龙井茶叶", 0, 30),
    cell("杭州", 80, 30),
  ]);
  assert.equal(spacedText(page), "名称          产地\n西湖龙井茶叶  杭州\n");
});

Deno.test("keepSpacing places words as they are spelled, and has no effect on a page without text", async () => {
  let text = "";
  const sink = (bytes) => text += new TextDecoder().decode(bytes);
  const writer = await createWriter("ascii", sink, { keepSpacing: true });
  await writer.add({ page: pageOf(["5 €     tea", "12      milk"]) });
  await writer.add({ page: pageOf([]) });
  assert.equal(text, "5 EUR   tea\n12      milk\n\f");
});
