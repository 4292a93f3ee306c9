/** Watching a Playwright page or locator until a check holds. */

import type { Box } from "../ocr/page.ts";
import { judge, type Judgement, type Question } from "./judgement.ts";

/** What a Playwright page and a locator have in common. */
export interface Screen {
  screenshot(options: { timeout: number }): Promise<Uint8Array>;
  evaluate(expression: string): Promise<unknown>;
}

/** Between looks, as in Playwright's own matchers. The last is repeated. */
const PAUSES_MS = [100, 250, 500, 1000];
/** The last look too needs time for its screenshot. */
const MIN_SCREENSHOT_MS = 1000;

export function isScreen(value: unknown): value is Screen {
  return typeof (value as Partial<Screen> | undefined)?.screenshot === "function";
}

function scaled({ x, y, width, height }: Box, scale: number): Box {
  const [left, top] = [Math.floor(x * scale), Math.floor(y * scale)];
  return { x: left, y: top, width: Math.ceil(width * scale), height: Math.ceil(height * scale) };
}

/** The last judgement, or else why there never was a picture. A `timeout` of 0 is no limit. */
export async function watch(
  screen: Screen,
  question: Question,
  timeout: number,
): Promise<Judgement | { readonly unseen: unknown }> {
  const deadline = performance.now() + (timeout || Infinity);
  const timeLeft = (): number => deadline - performance.now();
  let last: { readonly file: Uint8Array; readonly judgement: Judgement } | undefined;
  for (let look = 0;; look++) {
    let file: Uint8Array, { region } = question;
    try {
      const limit = timeout && Math.max(timeLeft(), MIN_SCREENSHOT_MS);
      file = await screen.screenshot({ timeout: limit });
      region &&= scaled(region, Number(await screen.evaluate("devicePixelRatio")));
    } catch (unseen) {
      if (timeLeft() <= 0 || /closed|strict mode/.test(String(unseen))) {
        return timeLeft() <= 0 && last ? last.judgement : { unseen };
      }
      // The element was replaced, or the page is on its way to another address.
      await new Promise((resolve) => setTimeout(resolve, PAUSES_MS[0]));
      continue;
    }
    const before = last?.file;
    if (before?.length !== file.length || file.some((byte, i) => byte !== before[i])) {
      last = { file, judgement: await judge(file, { ...question, region }) };
    }
    if (last!.judgement.holds || timeLeft() <= 0) return last!.judgement;
    const pause = Math.min(PAUSES_MS[look] ?? PAUSES_MS.at(-1), timeLeft());
    await new Promise((resolve) => setTimeout(resolve, pause));
  }
}
