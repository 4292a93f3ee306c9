/** Verdicts in words, and as a JUnit report. */

import { attributes, escapeXml } from "../xml.ts";
import type { Expectation, Sighting, Verdict } from "./expectations.ts";

export interface CheckedFile {
  readonly source: string;
  /** The number in the file of each page that was checked. */
  readonly pageNumbers: readonly number[];
  readonly verdicts: readonly Verdict[];
  /** Why the file could not be read. */
  readonly error?: string;
}

function title(expectation: Expectation): string {
  return expectation.kind === "expect-regex"
    ? `expect ${expectation.pattern.toString().replace(/u$/, "")}`
    : `${expectation.kind} ${JSON.stringify(expectation.text)}`;
}

function where({ text, box, pageIndex }: Sighting, pageNumbers: readonly number[]): string {
  const page = pageNumbers.length > 1 || pageNumbers[0] > 1
    ? ` on page ${pageNumbers[pageIndex]}`
    : "";
  return `${JSON.stringify(text)} at ${box.x},${box.y},${box.width},${box.height}${page}`;
}

export function describeFailure(
  { expectation, sighting }: Verdict,
  { pageNumbers }: CheckedFile,
): string {
  if (!sighting) return `${title(expectation)}: nothing like it was found`;
  const found = where(sighting, pageNumbers), { edits, confidence } = sighting;
  if (expectation.kind === "reject") return `${title(expectation)}: found ${found}`;
  const distance = edits === 1 ? "1 edit away" : `${edits} edits away`;
  const sureness = `confidence ${Math.floor(1000 * confidence) / 10} %`;
  return `${title(expectation)}: the nearest is ${found} (${distance}, ${sureness})`;
}

const CAVEATS = {
  "unread": "only for the print that was read, and some was not",
  "no-text": "only because no text at all was found",
} as const;

/** One message for all the rejections that hold and prove little, if there are any. */
export function describeCaveat(verdicts: readonly Verdict[]): string | undefined {
  const weak = verdicts.filter(({ caveat }) => caveat), caveat = weak[0]?.caveat;
  const titles = weak.map(({ expectation }) => title(expectation)).join(", ");
  return caveat && `${titles} ${weak.length > 1 ? "hold" : "holds"} ${CAVEATS[caveat]}`;
}

function details(verdict: Verdict, file: CheckedFile): string {
  if (!verdict.holds) return `<failure${attributes({ message: describeFailure(verdict, file) })}/>`;
  const caveat = describeCaveat([verdict]);
  return caveat ? `<system-err>${escapeXml(caveat)}</system-err>` : "";
}

function suite(file: CheckedFile): string {
  const { source, verdicts, error } = file;
  const testCase = (name: string, problem: string): string =>
    `    <testcase${attributes({ classname: source, name })}>${problem}</testcase>\n`;
  const cases = error === undefined
    ? verdicts.map((verdict) =>
      testCase(
        title(verdict.expectation),
        details(verdict, file),
      )
    )
    : [testCase("read", `<error${attributes({ message: error })}/>`)];
  const failures = verdicts.filter(({ holds }) => !holds).length;
  const counts = {
    name: source,
    tests: cases.length,
    failures,
    errors: error === undefined ? 0 : 1,
  };
  return `  <testsuite${attributes(counts)}>\n${cases.join("")}  </testsuite>\n`;
}

export function junitReport(files: readonly CheckedFile[]): string {
  return `<?xml version="1.0" encoding="UTF-8"?>\n<testsuites name="platen">\n` +
    `${files.map(suite).join("")}</testsuites>\n`;
}
