/** One look of `toShowText` at one picture. */

import { UsageError } from "../base/errors.ts";
import {
  caveatOf,
  check,
  type CheckOptions,
  type Expectation,
  type Verdict,
} from "../document/checks/expectations.ts";
import { markedPicture } from "../document/checks/marked_picture.ts";
import { refuseUnreadable } from "../document/checks/readable.ts";
import { describeCaveat, describeFailure } from "../document/checks/report.ts";
import type { Raster } from "../image/raster.ts";
import { Engine } from "../ocr/engine.ts";
import type { RecogniseOptions } from "../ocr/options.ts";
import type { Page } from "../ocr/page.ts";
import { load, rasterOf, type Source, type SourceOptions } from "./source.ts";

/** On a page or locator, `region` is in CSS pixels from its corner. */
export type TextOptions =
  & CheckOptions
  & SourceOptions
  & Pick<RecogniseOptions, "region" | "characters" | "scripts">;

export interface Question extends TextOptions {
  readonly expected: string | RegExp;
  readonly isNot: boolean;
}

export interface Judgement {
  readonly holds: boolean;
  /** Why the check fails, or why its holding proves little. */
  readonly remark?: string;
  marked(): Raster;
}

/** It has no threads, so it never keeps a test run from ending. */
let engine: Engine | undefined;

function expectationOf({ expected, isNot }: Question): Expectation {
  if (typeof expected === "string" && expected.trim() !== "") {
    return { kind: isNot ? "reject" : "expect", text: expected };
  }
  // An empty text is nearly always a variable that was not set, and would pass for ever.
  if (typeof expected !== "object" || typeof expected?.source !== "string") {
    throw new UsageError("toShowText has no text or pattern to look for");
  }
  return { kind: "expect-regex", pattern: expected };
}

/** The command line rejects no patterns, so this turns round the verdict of expecting one. */
function rejection(pattern: RegExp, { holds: isFound, sighting }: Verdict, page: Page): Verdict {
  const expectation = { kind: "reject", text: String(pattern) } as const;
  return isFound
    ? { expectation, holds: false, sighting }
    : { expectation, holds: true, ...caveatOf([page]) };
}

export async function judge(source: Source, question: Question): Promise<Judgement> {
  const expectation = expectationOf(question);
  refuseUnreadable(expectation, question);
  const raster = await rasterOf(await load(source), question);
  const page = await (engine ??= new Engine({ threads: 1 })).recognise(raster, question);
  const [checked] = check([page], [expectation], question);
  const verdict = question.isNot && expectation.kind === "expect-regex"
    ? rejection(expectation.pattern, checked, page)
    : checked;
  const { holds } = verdict, verdicts = [verdict];
  const remark = holds
    ? describeCaveat(verdicts)
    : describeFailure(verdict, { source: "", pageNumbers: [1], verdicts });
  return { holds, remark, marked: () => markedPicture(raster, page, verdicts) };
}
