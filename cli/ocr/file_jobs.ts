/** What `ocr --out-dir` and `watch` share: their flags as options, and --report. */

import type { FileJobOptions, Outcome } from "../../job/files/options.ts";
import type { Settings } from "../../job/files/reader.ts";
import type { Arguments } from "../flags.ts";
import { streamTo } from "./messages.ts";

const REPORT_VERSION = 1;

export function fileJobFrom(args: Arguments, settings: Settings): FileJobOptions {
  return {
    outDir: args.text("out-dir")!,
    format: settings.format,
    sidecar: args.text("sidecar"),
    keepSpacing: args.has("keep-spacing"),
    reading: settings,
    threads: args.integer("jobs", 1, 256),
  };
}

export function reporterFrom(args: Arguments): (outcome: Outcome) => void {
  const path = args.text("report"), write = path && streamTo(path, { append: true });
  return (outcome) =>
    write && write(`${JSON.stringify({ version: REPORT_VERSION, ...outcome })}\n`);
}
