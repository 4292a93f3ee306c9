import { matchers } from "platen/expect";
import { expect, test } from "vitest";

const SHEET = "fixtures/stack/1.png";

expect.extend(matchers);

test("judges a picture", async () => {
  await expect(SHEET).toShowText("left the warehouse");
  await expect(SHEET).not.toShowText(/right the warehouse/);
  await expect(expect(SHEET).toShowText(" ")).rejects.toThrow(/no text or pattern/);
});

test("fails with the nearest text and the marked picture", async ({ task }) => {
  await expect(expect(SHEET).toShowText("left the wirehouse")).rejects
    .toThrow(/the nearest is "left the warehouse"/);
  expect(task.annotations[0].attachment.contentType).toBe("image/png");
});
