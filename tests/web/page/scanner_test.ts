import assert from "node:assert/strict";
import { decodeImage } from "../../../image/decode.ts";
import { pdfText } from "../../support/pages.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { assertReads, bytesOf, devicePath, eventually, STACK, startServer } from "../server.ts";
import { controlsOf, launchBrowser, openPage } from "./browser.ts";

const TOKEN = "0123456789abcdef";

async function testDevice(t, browser) {
  await using server = await startServer(["-d", "test"]);
  const { page, problems } = await openPage(browser, server), ui = controlsOf(page);
  const device = () => server.json("GET", devicePath("test"));
  const option = async (name) => (await device()).options.find((option) => option.name === name);
  const areaBecomes = (...wanted) =>
    eventually(async () => {
      const edges = (await device()).options.filter(({ name }) => /^(tl|br)-/.test(name));
      return edges.every(({ value }, i) => Math.abs(value - wanted[i]) <= 1);
    });

  await t.step("options appear as others enable them, and show what the device took", async () => {
    await ui.field("Mode").waitFor();
    assert.equal(await ui.field("Three pass").isVisible(), false);
    await ui.field("Mode").selectOption("Color");
    await ui.field("Three pass").check();
    await ui.field("Three pass order").waitFor();
    await ui.type("Resolution", 5000);
    await eventually(async () => await ui.field("Resolution").inputValue() === "1200");
    assert.equal(await page.evaluate(() => document.activeElement.id), "option-resolution");
    await ui.type("Resolution", 100);
    await ui.field("Test picture").selectOption("Color pattern");
  });

  await t.step("every kind of option has a control, and advanced ones are folded", async () => {
    await ui.field("Enable test options").check();
    await page.getByText("Int test options").click();
    assert.equal(await page.locator("#option-fixed").isVisible(), false);
    const change = async (name, text) => {
      await page.fill(`#option-${name}`, text);
      await page.press(`#option-${name}`, "Enter");
    };
    await change("int-constraint-array", "1, 2 3,4,5,6");
    await change("string", "<b>&amp;");
    await change("red-gamma-table", "2");
    await ui.button("Button").click();
    await page.getByText("Bool test options").click();
    await page.getByRole("button", { name: /^Auto / }).click();
    await page.locator(".auto[aria-pressed=true]").waitFor();
    assert.deepEqual((await option("int-constraint-array")).value, [1, 2, 3, 4, 5, 6]);
    assert.equal((await option("string")).value, "<b>&amp;");
    assert.equal((await option("red-gamma-table")).value[64], 127);
    assert.equal(await page.isDisabled("#option-bool-soft-detect"), true);
    assert.deepEqual(await page.evaluate(() => globalThis.told), []);
    await ui.field("Enable test options").uncheck();
  });

  await t.step("the area is drawn, moved and resized on the preview, and scanned", async () => {
    await ui.button("Preview").click();
    await page.getByAltText("The last preview").waitFor();
    await ui.drag("#bed", [0.5, 0.6], [0.75, 0.9]);
    await areaBecomes(100, 120, 150, 180);
    await ui.drag("#bed", [0.6, 0.7], [0.2, 0.2]);
    await areaBecomes(20, 20, 70, 80);
    await ui.drag("#bed", [0.35, 0.4], [0.6, 0.35]);
    await areaBecomes(20, 20, 120, 70);
    await page.focus("#area");
    for (const key of ["ArrowRight", "Shift+ArrowDown"]) await page.keyboard.press(key);
    await areaBecomes(22, 20, 122, 72);
    await page.keyboard.press("s");
    await page.getByText("Page 1 of 1").waitFor();
    const [{ width, height }] = await server.json("GET", "/pages");
    assert.ok(Math.hypot(width - 394, height - 205) < 9, `${width} x ${height}`);
  });

  await t.step("live mode repeats the preview, and takes changes as it runs", async () => {
    await ui.button("Live").click();
    const frames = new Set();
    await eventually(async () => frames.add(await page.getAttribute("#bed img", "src")).size > 3);
    await ui.field("Test picture").selectOption("Solid white");
    await eventually(async () => {
      const { bytes } = await server.ask("GET", `${devicePath("test")}/preview`);
      return (await decodeImage(bytes)).data.every((sample) => sample > 250);
    });
    await ui.button("Live").click();
    await page.locator("#preview:enabled").waitFor();
    assert.equal((await device()).scan, undefined);
  });

  await t.step("settings are saved by name, and brought back", async () => {
    await ui.button("Save these settings").click();
    await ui.type("Name", "Colour photos");
    await ui.told("Saved as");
    await ui.field("Saved settings").selectOption("Scanner’s defaults");
    await eventually(async () => await ui.field("Mode").inputValue() === "Gray");
    await ui.field("Saved settings").selectOption("Colour photos");
    await eventually(async () => await ui.field("Mode").inputValue() === "Color");
  });

  await t.step("a scan shows progress, goes on through a reload, and is cancelled", async () => {
    await ui.type("Resolution", 1200);
    // Of the whole bed, the scan would outlast any patience.
    const bed = { "tl-x": 0, "tl-y": 0, "br-x": 200, "br-y": 200 };
    await server.json("PATCH", `${devicePath("test")}/options`, bed);
    await ui.field("Read delay").check();
    await ui.type("Read delay duration", 200000);
    await ui.button("Scan").click();
    await page.locator("progress[value]").waitFor();
    await page.reload();
    await ui.button("Cancel").click();
    await ui.button("Scan").waitFor();
    assert.equal((await server.json("GET", "/pages")).length, 1);
    assert.ok(await page.getByAltText("The last preview").isVisible());
  });

  await t.step("a failure is told", async () => {
    await ui.field("Read return value").selectOption("SANE_STATUS_COVER_OPEN");
    await ui.button("Scan").click();
    await ui.told("cover is open");
  });
  assert.deepEqual(problems, []);
}

async function fileDevice(t, browser) {
  using folder = scratchFolder();
  await using server = await startServer(["-d", STACK], { folder });
  const { page, problems } = await openPage(browser, server), ui = controlsOf(page);
  const pages = () => server.json("GET", "/pages");
  let a, b, c;

  await t.step("a stack is scanned and read, and its words can be selected", async () => {
    await ui.button("Scan stack").click();
    await page.getByText("Page 3 of 3").waitFor();
    await page.locator("#words .word").first().waitFor();
    assertReads(await page.textContent("#text"), "stack-3");
    [a, b, c] = (await pages()).map(({ id }) => id);

    const { pages: [read] } = await server.json("GET", `/pages/${c}/words`);
    const { text, box, words } = read.blocks.flatMap(({ lines }) => lines).at(-1);
    // From the middle of a letter on, the selection starts after it.
    const inset = words[0].characters[0].box.width / 4;
    const y = (box.y + box.height / 2) / read.height;
    await ui.drag("#frame", [(box.x + inset) / read.width, y], [
      (box.x + box.width - 2) / read.width,
      y,
    ]);
    assert.equal(await page.evaluate(() => getSelection().toString()), text);
  });

  await t.step("pages are moved, rotated and deleted, by pointer and by keys", async () => {
    await ui.button("Page 3").dragTo(ui.button("Page 1"), { targetPosition: { x: 5, y: 40 } });
    await ui.orderBecomes(c, a, b);
    await ui.button("Page 1").focus();
    for (const key of ["ArrowRight", "Shift+ArrowRight", "r", "r", "Shift+R"]) {
      await page.keyboard.press(key);
    }
    await ui.orderBecomes(c, b, a);
    await eventually(() => page.$eval("#sheet", ({ style }) => style.rotate === "90deg"));
    for (const key of ["ArrowLeft", "Delete"]) await page.keyboard.press(key);
    await ui.orderBecomes(c, a);
    await eventually(async () => (await pages())[1].rotation === 90);
  });

  await t.step("they download as a searchable PDF, as text and as a picture", async () => {
    const sheets = (await pdfText(await ui.download("pdf", folder.join("a.pdf")))).split("\f");
    assertReads(sheets[0], "stack-3");
    assertReads(sheets[1], "stack-1");
    assertReads(Deno.readTextFileSync(await ui.download("text", folder.join("a.txt"))), "stack-1");
    const png = await decodeImage(
      Deno.readFileSync(await ui.download("png", folder.join("a.png"))),
    );
    assert.deepEqual([png.width, png.height], [1165, 827]);
  });

  await t.step("a dropped file is read, past a bad one, and names stay text", async () => {
    const dataTransfer = await page.evaluateHandle((bytes) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File(["words"], "<i>notes.txt"));
      transfer.items.add(new File([new Uint8Array(bytes)], "<img src=x>.jpg"));
      return transfer;
    }, [...bytesOf("receipt.jpg")]);
    await page.dispatchEvent("main", "drop", { dataTransfer });
    await ui.told("<i>notes.txt: not an image");
    await page.locator("#text", { hasText: "HARDWARE" }).waitFor();
    assert.equal(await page.textContent("#page-source"), "<img src=x>.jpg");
  });

  await t.step("after a restart with a token, a phone signs in and finds the pages", async () => {
    const ids = (await pages()).map(({ id }) => id);
    await page.close();
    await server.stop();
    await using again = await startServer(["-d", STACK], { folder, env: { PLATEN_TOKEN: TOKEN } });
    const phone = { viewport: { width: 360, height: 740 }, hasTouch: true, colorScheme: "dark" };
    const { page: small, problems } = await openPage(browser, again, phone);
    await controlsOf(small).type("Token", "not-the-token");
    await small.getByText("That is not the token.").waitFor();
    await controlsOf(small).type("Token", TOKEN);
    await controlsOf(small).button(`Page ${ids.length}`).tap();
    await small.locator("#text", { hasText: "HARDWARE" }).waitFor();
    await eventually(() => small.$eval("#page-picture", (image) => image.naturalWidth === 630));
    assert.equal(await small.evaluate(() => document.documentElement.scrollWidth), 360);
    assert.deepEqual(problems, []);
    await small.close();
  });
  assert.deepEqual(problems, []);
}

Deno.test("the page, with the test device", async (t) => {
  await using browser = await launchBrowser();
  await testDevice(t, browser);
});

Deno.test("the page, with a stack of files", async (t) => {
  await using browser = await launchBrowser();
  await fileDevice(t, browser);
});
