import assert from "node:assert/strict";
import { magick } from "../../support/pages.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { startServer } from "../server.ts";
import { controlsOf, launchBrowser, openPage } from "./browser.ts";

const ID = "00000000-0000-4000-8000-000000000000", SIZE = { width: 1000, height: 600 };
const UNREAD = { x: 100, y: 450, width: 700, height: 80 };

/** Each word is its text, its left edge and its right, in logical order. */
function lineOf(script, y, space, placed) {
  const words = placed.map(([text, x, right, struck]) => (
    { text, confidence: 1, struck, box: { x, y: y - 40, width: right - x, height: 40 } }
  ));
  const text = words.map(({ text }) => text).join(space);
  return { text, script, words, textHeight: 40, baseline: [{ x: 100, y }, { x: 900, y }] };
}

const LINES = [
  lineOf("hebrew", 100, " ", [
    ["שלום", 760, 900],
    ["New", 400, 520],
    ["York", 560, 720],
    ["עולם.", 100, 360],
  ]),
  lineOf("arabic", 200, " ", [["PDF", 780, 900], ["ملف", 600, 740]]),
  lineOf("chinese", 300, "", [["你好", 100, 200], ["世界", 200, 300]]),
  lineOf(undefined, 400, " ", [["old", 100, 200, true], ["new", 240, 340]]),
];

Deno.test("the page shows lines of either direction, and marks what was not read", async () => {
  using folder = scratchFolder();
  const stored = { id: ID, source: "a.png", ...SIZE, rotation: 0, text: "read" };
  const warnings = ["what looks like print was not read at 100,450,700,80"];
  folder.write("pages.json", JSON.stringify({ version: 1, pages: [{ ...stored, warnings }] }));
  const reading = { ...SIZE, blocks: [{ lines: LINES }], unread: [UNREAD] };
  folder.write(`pages/${ID}/words.json`, JSON.stringify({ version: 1, pages: [reading] }));
  const white = await magick("-size", "1000x600", "xc:white", "jpg:-");
  for (const name of ["image", "view.jpg", "thumbnail.jpg"]) {
    folder.write(`pages/${ID}/${name}`, white);
  }
  await using server = await startServer(["--state", folder.path]);
  await using browser = await launchBrowser();
  const { page, problems } = await openPage(browser, server), ui = controlsOf(page);
  await ui.button("Page 1").click();
  await page.locator("#words mark").waitFor();

  const frame = await page.locator("#frame").boundingBox(), scale = SIZE.width / frame.width;
  const boxes = [UNREAD, ...LINES.flatMap(({ words }) => words).map(({ box }) => box)];
  const marks = await page.locator("#words :is(mark, .word)").all();
  assert.equal(marks.length, boxes.length);
  for (const [index, mark] of marks.entries()) {
    const { x, width } = await mark.boundingBox(), box = boxes[index];
    const miss = Math.hypot((x - frame.x) * scale - box.x, width * scale - box.width);
    assert.ok(miss < 3, `${await mark.textContent()} is ${miss} pixels off`);
  }
  await ui.drag("#frame", [0.897, 80 / 600], [0.103, 80 / 600]);
  assert.equal(await page.evaluate(() => getSelection().toString()), LINES[0].text);

  assert.equal(await page.textContent("#text"), LINES.map(({ text }) => `${text}\n`).join(""));
  const directions = (all) => all.map((line) => getComputedStyle(line).direction);
  assert.deepEqual(await page.$$eval("#text > *", directions), ["rtl", "rtl", "ltr", "ltr"]);
  assert.equal(await page.textContent("#text s"), "old");
  await page.getByText("What looks like print was not read").waitFor();
  await ui.download("text", folder.join("a.txt"));
  await ui.told("page 1: what looks like print was not read");
  assert.deepEqual(problems, []);
});
