import assert from "node:assert/strict";
import { pdfText } from "../../support/pages.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { A, B, BLANK, C, D, load, SEPARATOR } from "../paper.ts";
import { devicePath, eventually, startServer } from "../server.ts";
import { controlsOf, launchBrowser, openPage } from "./browser.ts";

const PHONE = { viewport: { width: 360, height: 740 }, hasTouch: true, isMobile: true };

async function pagesOf(pdf) {
  return (await pdfText(pdf)).split("\f").slice(0, -1).map((text) => text.trim());
}

Deno.test("the page takes a two-sided stack to two searchable PDFs", async (t) => {
  using folder = scratchFolder();
  const device = await load(folder, [A, BLANK, B, C, SEPARATOR, BLANK, D, BLANK]);
  await using server = await startServer(["-d", device], { folder });
  await using browser = await launchBrowser();
  const { page, problems } = await openPage(browser, server), ui = controlsOf(page);
  const ids = async () => (await server.json("GET", "/pages")).map(({ id }) => id);

  await t.step("blank backs and the separator sheet are left out, past a jam", async () => {
    await ui.field("Source").selectOption("ADF Duplex");
    await ui.field("Backs come upside down").waitFor();
    await server.json("PATCH", `${devicePath(device)}/options`, { "jam-at": 2 });
    for (const label of ["Skip blank pages", "Straighten"]) await ui.field(label).check();
    await ui.field("Split at").selectOption("Barcode sheets");
    await ui.button("Scan stack").click();
    await ui.told("Type what the separator");
    await ui.field("Code begins with").fill("NEXT");
    await ui.button("Scan stack").click();
    await page.getByText("load the stack from sheet 2").waitFor();
    await page.reload();
    await ui.button("Carry on").click();
    await ui.told("Skipped as a separator sheet: pages 5, 6");
    await ui.listBecomes(
      ...["Document 1", "Page 1", "Page 2, blank", "Page 3", "Page 4"],
      ...["Document 2", "Page 5, separator", "Page 6, separator", "Page 7", "Page 8, blank"],
    );
    const files = await ui.downloadEach(folder, 2);
    assert.deepEqual(await Promise.all(files.map(pagesOf)), [[A, B, C], [D]]);
  });

  await t.step("a dimmed page is restored", async () => {
    const opacity = () =>
      page.$eval("#pages li:last-child img", (img) => getComputedStyle(img).opacity);
    assert.ok(await opacity() < 0.5);
    await ui.button("Page 8, blank").click();
    await ui.button("Restore").click();
    await ui.button("Page 8").waitFor();
    assert.equal(await opacity(), "1");
  });

  await t.step(
    "several pages are rotated, moved, downloaded and deleted, and all undone",
    async () => {
      const before = await ids(), [a, x, b, c, ...rest] = before;
      await ui.button("Page 3").click();
      await ui.button("Page 4").click({ modifiers: ["Shift"] });
      await ui.button("Rotate right").click();
      await ui.button("Page 1").scrollIntoViewIfNeeded();
      await ui.button("Page 4").dragTo(ui.button("Page 1"), { targetPosition: { x: 5, y: 40 } });
      await ui.orderBecomes(b, c, a, x, ...rest);
      const turns = async () =>
        (await server.json("GET", "/pages")).map((p) => p.rotation).slice(0, 4);
      assert.deepEqual(await turns(), [90, 90, 0, 0]);
      await ui.button("Page 2").click({ modifiers: ["Control"] });
      await ui.button("Page 7").click({ modifiers: ["Control"] });
      assert.deepEqual(await pagesOf((await ui.downloadEach(folder, 1))[0]), [B, D]);
      await ui.button("Delete").click();
      await ui.told("Deleted 2 pages");
      await ui.button("Delete all").click();
      await ui.orderBecomes();
      for (let i = 0; i < 4; i++) await page.keyboard.press("Control+z");
      await ui.orderBecomes(...before);
      await eventually(async () => (await turns()).join() === "0,0,0,0");
    },
  );
  assert.deepEqual(problems, []);
});

Deno.test("the page on a phone and in a second tab", async (t) => {
  using folder = scratchFolder();
  const device = await load(folder, [A, C]);
  await using server = await startServer(["-d", device], { folder });
  await using browser = await launchBrowser();
  const phone = await openPage(browser, server, PHONE), desk = await openPage(browser, server);
  const small = controlsOf(phone.page), large = controlsOf(desk.page);
  const assertFits = async () => {
    const widths = () => [document.documentElement.scrollWidth, innerWidth];
    assert.deepEqual(await phone.page.evaluate(widths), [360, 360]);
  };

  await t.step("both ask for the stack to be turned, and either carries on", async () => {
    await small.field("Both sides, by turning the stack").tap();
    await small.button("Scan stack").tap();
    for (const { page } of [phone, desk]) await page.getByText("Scanned: 2 fronts").waitFor();
    await assertFits();
    await load(folder, [D, B]);
    await large.button("Scan the backs").click();
    await small.listBecomes("Page 1", "Page 2", "Page 3", "Page 4");
    await small.button("Scan stack").waitFor();
  });

  await t.step("a finger selects and splits, and the other tab follows", async () => {
    await small.button("All pages").tap();
    await small.button("Page 3").tap();
    await small.button("Begin a new document").tap();
    await large.listBecomes("Document 1", "Page 1", "Page 2", "Document 2", "Page 3", "Page 4");
    await assertFits();
    const files = await small.downloadEach(folder, 1);
    assert.deepEqual(await pagesOf(files[0]), [C]);
    await large.button("Undo").click();
    await small.listBecomes("Page 1", "Page 2", "Page 3", "Page 4");
    await large.field("Mode").selectOption("Color");
    await eventually(async () => await small.field("Mode").inputValue() === "Color");
  });

  await t.step("they say when the server is gone, and find the next one", async () => {
    await server.stop("SIGKILL");
    for (const { page } of [phone, desk]) await page.getByText("Trying to reconnect").waitFor();
    await using again = await startServer(["-d", device], { folder, port: server.port });
    const [{ id }] = await again.json("GET", "/pages");
    await again.json("DELETE", `/pages?ids=${id}`);
    for (const { page } of [phone, desk]) {
      await controlsOf(page).listBecomes("Page 1", "Page 2", "Page 3");
      await page.getByText("Trying to reconnect").waitFor({ state: "hidden" });
    }
    await large.button("Page 1").click();
    await desk.page.locator("#text", { hasText: B }).waitFor();
  });
  assert.deepEqual([...phone.problems, ...desk.problems], []);
});
