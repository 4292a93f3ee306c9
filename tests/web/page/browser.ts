/** Headless Chromium, kept off the network. CHROMIUM names it where it is not on the PATH. */

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { chromium } from "playwright-core";
import { eventually, PATIENCE_MS } from "../server.ts";

const FLAGS = [
  ...["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"],
  ...["--disable-component-update", "--disable-sync"],
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
];

export function browserOptions() {
  const executablePath = Deno.env.get("CHROMIUM") ??
    Deno.env.get("PATH").split(":").map((folder) => `${folder}/chromium`).find(existsSync);
  assert.ok(executablePath, "chromium is in the Debian package chromium");
  return { executablePath, args: FLAGS };
}

export const launchBrowser = () => chromium.launch(browserOptions());

/** A window on the server's page. `problems` gathers script errors, CSP reports and outside URLs. */
export async function openPage(browser, server, options = {}) {
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 }, ...options });
  const problems = [];
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("console", (message) => {
    const isStatus = message.text().startsWith("Failed to load resource");
    if (message.type() === "error" && !isStatus) problems.push(message.text());
  });
  page.on("request", (request) => {
    if (!request.url().includes(server.url)) problems.push(request.url());
  });
  page.setDefaultTimeout(PATIENCE_MS);
  await page.addInitScript(() => {
    globalThis.told = [];
    new MutationObserver((changes) => {
      for (const { target, addedNodes: [notice] } of changes) {
        if (target.id === "notices" && notice) globalThis.told.push(notice.textContent);
      }
    }).observe(document, { childList: true, subtree: true });
  });
  await page.goto(server.url);
  return { page, problems };
}

export function controlsOf(page) {
  return {
    field: (label) => page.getByLabel(label, { exact: true }).and(page.locator("input, select")),
    button: (name) => page.getByRole("button", { name, exact: true }),
    async type(label, value) {
      await this.field(label).fill(String(value));
      await this.field(label).press("Enter");
    },
    /** In fractions of the element's size. */
    async drag(selector, from, to) {
      const { x, y, width, height } = await page.locator(selector).boundingBox();
      await page.mouse.move(x + from[0] * width, y + from[1] * height);
      await page.mouse.down();
      await page.mouse.move(x + to[0] * width, y + to[1] * height, { steps: 2 });
      await page.mouse.up();
    },
    /** Waits until a notice has said this, however soon it went away. */
    told: (text) =>
      eventually(() => page.evaluate((text) => globalThis.told.join().includes(text), text)),
    /** Waits until the thumbnails and headings have these names. */
    async listBecomes(...wanted) {
      const names = () =>
        page.$$eval(
          "#pages .tile, #pages strong",
          (all) => all.map((element) => element.ariaLabel ?? element.textContent),
        );
      await eventually(async () => (await names()).join() === wanted.join()).catch(() => {});
      assert.deepEqual(await names(), wanted);
    },
    /** Waits until the thumbnails are those of these ids. */
    orderBecomes: (...wanted) =>
      eventually(async () => {
        const shown = await page.$$eval("#pages img", (all) => all.map(({ src }) => src));
        return shown.map((url) => url.split("/").at(-2)).join() === wanted.join();
      }),
    /** Saves the files that the dialog's first offer gives, and returns their paths. */
    async downloadEach(folder, count) {
      const saved = [], save = (download) => saved.push(download);
      page.on("download", save);
      await page.locator("#download").click();
      await page.getByRole("dialog").getByRole("button", { name: "Download" }).click();
      await eventually(() => saved.length === count);
      page.off("download", save);
      const paths = saved.map((download) => folder.join(download.suggestedFilename()));
      await Promise.all(saved.map((download, i) => download.saveAs(paths[i])));
      return paths;
    },
    async download(format, path) {
      await page.locator("#download").click();
      await this.field("Format").selectOption(format);
      const saved = page.waitForEvent("download");
      await page.getByRole("dialog").getByRole("button", { name: "Download" }).click();
      await (await saved).saveAs(path);
      return path;
    },
  };
}
