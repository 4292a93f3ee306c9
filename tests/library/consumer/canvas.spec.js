import { expect as base, test } from "@playwright/test";
import { decodeImage } from "platen";
import { matchers } from "platen/expect";

const expect = base.extend(matchers);
const TOP = { x: 0, y: 0, width: 600, height: 100 }, BOTTOM = { ...TOP, y: 100 };

test.use({ deviceScaleFactor: 2 });

test.beforeEach(({ page }) =>
  page.setContent(`<body style="margin: 0"><canvas width="600" height="200"></canvas><script>
    function show(...lines) {
      const pen = document.querySelector("canvas").getContext("2d");
      pen.clearRect(0, 0, 600, 200);
      pen.font = "28px Liberation Sans";
      lines.forEach((line, i) => pen.fillText(line, 20, 60 + 100 * i));
    }
    show("Sending your order", "Total 42.50");
  </script>`)
);

test("waits for text to come and to go", async ({ page }) => {
  await expect(page).toShowText("Sending your order");
  await page.evaluate(`setTimeout(show, 700, "Order placed")`);
  await expect(page.locator("canvas")).toShowText("Order placed");
  await page.evaluate(`setTimeout(show, 700, "Thank you")`);
  await expect(page).not.toShowText("Order placed");
  expect(await page.locator("body").innerText()).toBe("");
});

test("takes patterns, a region in CSS pixels and a tolerance", async ({ page }) => {
  await expect(page).toShowText(/Total \d+\.\d\d/, { region: BOTTOM });
  await expect(page).not.toShowText(/Total/, { region: TOP });
  await expect(page).toShowText("Sanding your order", { tolerance: 1 });
  await expect(await page.screenshot()).toShowText("Total 42.50");
});

test("fails with the nearest text and the marked picture", async ({ page }, { attachments }) => {
  // On a busy machine a real screenshot may outlast a short timeout.
  const file = await page.screenshot(), still = { screenshot: () => Promise.resolve(file) };
  await expect(expect(still).toShowText("Total 42.80", { timeout: 300 })).rejects
    .toThrow(/the nearest is "Total 42.50".*\nTimeout: 300 ms/);
  const { data } = await decodeImage(attachments.find(({ name }) => /toShowText/.test(name)).body);
  expect(data.some((red, at) => at % 3 === 0 && red === 230 && data[at + 1] === 30)).toBe(true);

  await expect(expect(still).not.toShowText(/\d+\.50/, { timeout: 300 })).rejects
    .toThrow(/found "42.50"/);
  await expect(expect(page.locator("video")).not.toShowText("Total", { timeout: 200 })).rejects
    .toThrow(/no screenshot/);
});
