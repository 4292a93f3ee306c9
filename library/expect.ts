/** `platen/expect`: the matcher `toShowText`, for Playwright and Vitest. It judges as `--expect` does. */

import "../ffi/system_codecs.ts";
import { causeOf } from "../base/errors.ts";
import { encodeImage } from "../image/encode.ts";
import { judge, type Judgement, type TextOptions } from "./judgement.ts";
import { isScreen, type Screen, watch } from "./screen.ts";
import type { Source } from "./source.ts";

export interface ShowTextOptions extends TextOptions {
  /** How long a page or locator is watched, in milliseconds. By default, as long as by `expect`. */
  readonly timeout?: number;
}

/** For Vitest, which has no time limit for a matcher, and five seconds for the whole test. */
const DEFAULT_TIMEOUT_MS = 3000;

interface Attachment {
  readonly name: string;
  readonly contentType: string;
  readonly body: Uint8Array;
}

export interface MatcherResult {
  readonly pass: boolean;
  message(): string;
  /** Playwright adds these to its report. */
  readonly attachments?: readonly Attachment[];
}

/** What the two test runners pass as `this`. */
interface MatcherState {
  readonly isNot?: boolean;
  readonly timeout?: number;
}

interface VitestState {
  readonly task?: { context: { annotate?(text: string, file: object): Promise<unknown> } };
}

async function attach(state: VitestState, judgement: Judgement): Promise<Attachment> {
  const png = await encodeImage(judgement.marked(), "png");
  const body = globalThis.Buffer?.from(png) ?? png, contentType = "image/png";
  await state.task?.context.annotate?.("What toShowText saw", { contentType, body });
  return { name: "toShowText.png", contentType, body };
}

/** A page or locator is read again until the check holds or the time is up; a picture, once. */
async function toShowText(
  this: MatcherState,
  received: Screen | Source,
  expected: string | RegExp,
  options: ShowTextOptions = {},
): Promise<MatcherResult> {
  const { isNot = false } = this, timeout = options.timeout ?? this.timeout ?? DEFAULT_TIMEOUT_MS;
  const question = { ...options, expected, isNot };
  const judgement = isScreen(received)
    ? await watch(received, question, timeout)
    : await judge(received, question);
  const failure = (reason: string): MatcherResult => ({
    pass: isNot,
    message: () =>
      `expect(received).${isNot ? "not." : ""}toShowText(expected)\n\n${reason}` +
      (isScreen(received) ? `\nTimeout: ${timeout} ms` : ""),
  });
  if ("unseen" in judgement) return failure(`no screenshot: ${causeOf(judgement.unseen)}`);
  if (judgement.holds) {
    if (judgement.remark) console.warn(`platen: ${judgement.remark}`);
    return { pass: !isNot, message: () => "" };
  }
  const attachments = [await attach(this as VitestState, judgement)];
  return { ...failure(judgement.remark!), attachments };
}

/** For `expect.extend`. */
export const matchers: { toShowText: typeof toShowText } = { toShowText };
