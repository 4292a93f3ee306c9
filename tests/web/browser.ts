/** Headless Chromium, kept off the network. CHROMIUM names it where it is not on the PATH. */

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { chromium } from "playwright-core";

const FLAGS = [
  ...["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"],
  ...["--disable-component-update", "--disable-sync"],
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
];

export function launchBrowser() {
  const executablePath = Deno.env.get("CHROMIUM") ??
    Deno.env.get("PATH").split(":").map((folder) => `${folder}/chromium`).find(existsSync);
  assert.ok(executablePath, "chromium is in the Debian package chromium");
  return chromium.launch({ executablePath, args: FLAGS });
}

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
  await page.goto(server.url);
  return { page, problems };
}
