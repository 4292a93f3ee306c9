import { expect as base, type Page as Screen } from "@playwright/test";
import { BackgroundEngine, Engine, type Page, pageText, recognise } from "platen";
import { matchers } from "platen/expect";
import { expect } from "vitest";

export async function uses(screen: Screen, pixels: ImageData): Promise<string> {
  using engine = new Engine({ threads: 1 });
  using background = new BackgroundEngine();
  const pages: Page[] = [
    await recognise(pixels, { characters: "0123456789" }),
    await background.recognise(new Blob(), { page: 2, signal: AbortSignal.timeout(1) }),
    // @ts-expect-error An engine takes a raster.
    await engine.recognise("page.png"),
  ];
  // @ts-expect-error A word's box has no such side.
  pages[0].blocks[0].lines[0].words[0].box.bottom;

  await base.extend(matchers)(screen).not.toShowText(/\d+/, { timeout: 1 });
  await base.extend(matchers)(screen.locator("canvas")).toShowText("Paid", { tolerance: 1 });
  expect.extend(matchers);
  await expect("page.png").toShowText("Paid");
  // @ts-expect-error It looks for text.
  await expect("page.png").toShowText(1);
  return pages.map(pageText).join("");
}
