/** --expect and its kin: judges each input, says what failed, and writes the reports. */

import { causeOf, InputError, type PlatenError, UsageError } from "../../base/errors.ts";
import { readInput, writeOutput } from "../../base/files.ts";
import { decodeText, splitLines } from "../../base/text_file.ts";
import { check, type CheckOptions, type Expectation } from "../../document/checks/expectations.ts";
import { markedPicture } from "../../document/checks/marked_picture.ts";
import { refuseUnreadable } from "../../document/checks/readable.ts";
import {
  type CheckedFile,
  describeCaveat,
  describeFailure,
  junitReport,
} from "../../document/checks/report.ts";
import type { Sheet } from "../../document/writer.ts";
import { encodeImage, formatOfPath } from "../../image/encode.ts";
import type { Raster } from "../../image/raster.ts";
import type { Settings } from "../../job/files/reader.ts";
import type { Page } from "../../ocr/page.ts";
import type { Arguments } from "../flags.ts";
import { isTaught } from "./settings.ts";

async function expectationsFrom(args: Arguments): Promise<Expectation[]> {
  const texts = [...args.all("expect")],
    rejected = args.all("reject"),
    patterns = args.all("expect-regex");
  // An empty value is nearly always an unset variable, and would pass for ever.
  if ([...texts, ...rejected, ...patterns].some((text) => text.trim() === "")) {
    throw new UsageError("a check has no text to look for");
  }
  for (const path of args.all("expect-file")) {
    const lines = splitLines(decodeText(await readInput(path))).map((line) => line.trim()).filter(
      Boolean,
    );
    if (lines.length === 0) throw new InputError(`${path}: there is no text in it to expect`);
    texts.push(...lines);
  }
  const compiled = (source: string): RegExp => {
    try {
      return new RegExp(source, /\\p\{/i.test(source) ? "u" : "");
    } catch (error) {
      throw new UsageError(`--expect-regex: ${causeOf(error)}`);
    }
  };
  return [
    ...texts.map((text) => ({ kind: "expect", text } as const)),
    ...patterns.map((source) => ({ kind: "expect-regex", pattern: compiled(source) } as const)),
    ...rejected.map((text) => ({ kind: "reject", text } as const)),
  ];
}

export class Checker {
  private readonly files: CheckedFile[] = [];
  /** The pages of the present input, with their pixels if they may be drawn on. */
  private sheets: { readonly number: number; readonly page: Page; readonly raster?: Raster }[] = [];
  /** Of the first page with a failure, or else with unread print, or else of the first page. */
  private annotated?: { readonly picture: Raster; readonly interest: number };

  private constructor(
    private readonly args: Arguments,
    private readonly expectations: readonly Expectation[],
    private readonly options: CheckOptions,
  ) {}

  static async from(args: Arguments, settings: Settings): Promise<Checker> {
    const tolerance = args.integer("tolerance", 0),
      least = args.number("min-confidence", 0, 100) ?? 0;
    // Nobody asks for one percent or less, so such a number is a fraction.
    const minConfidence = least <= 1 ? least : least / 100;
    const expectations = await expectationsFrom(args);
    // Barcodes and taught glyphs may stand for any text.
    if (!settings.barcodes && !isTaught(args)) {
      for (const one of expectations) refuseUnreadable(one, { ...settings, tolerance });
    }
    return new Checker(args, expectations, { tolerance, minConfidence });
  }

  add({ number, page }: Sheet, raster?: Raster): void {
    this.sheets.push({ number, page, raster: this.args.has("annotate") ? raster : undefined });
  }

  /** Ends an input, and returns a message for each check that fails or proves little. */
  judge(source: string, error?: PlatenError): string[] {
    const { sheets } = this, pageNumbers = sheets.map(({ number }) => number);
    const verdicts = error
      ? []
      : check(sheets.map(({ page }) => page), this.expectations, this.options);
    const file = { source, pageNumbers, verdicts, error: error?.message };
    this.files.push(file);
    this.annotate(file);
    this.sheets = [];
    const failures = verdicts.filter(({ holds }) => !holds).map((one) =>
      describeFailure(one, file)
    );
    return [...failures, describeCaveat(verdicts)].flatMap((it) => it ? [`${source}: ${it}`] : []);
  }

  /** Writes the reports, and returns whether every check held. */
  async finish(): Promise<boolean> {
    const junit = this.args.text("junit"), picture = this.args.text("annotate");
    if (junit) writeOutput(junit, junitReport(this.files));
    if (picture && this.annotated) {
      writeOutput(
        picture,
        await encodeImage(this.annotated.picture, formatOfPath(picture) ?? "png"),
      );
    }
    return this.files.every(({ verdicts }) => verdicts.every(({ holds }) => holds));
  }

  private annotate({ verdicts }: CheckedFile): void {
    const failure = verdicts.find(({ holds }) => !holds);
    const unread = this.sheets.findIndex(({ page }) => page.unread?.length);
    const interest = failure ? 2 : unread >= 0 ? 1 : 0;
    const index = failure?.sighting?.pageIndex ?? Math.max(unread, 0);
    const { page, raster } = this.sheets[index] ?? {};
    if (!raster || interest <= (this.annotated?.interest ?? -1)) return;
    this.annotated = { picture: markedPicture(raster, page, verdicts, index), interest };
  }
}
