/** `platen ocr --out-dir`. */

import { makeFolder } from "../../base/paths.ts";
import { readFilesWith } from "../../job/files/batch.ts";
import { endingsOf } from "../../job/files/options.ts";
import type { Reader, Settings } from "../../job/files/reader.ts";
import type { Arguments } from "../flags.ts";
import { counted, StatusLine } from "../status_line.ts";
import { idleTextFlags } from "../text_flags.ts";
import { fileJobFrom, reporterFrom } from "./file_jobs.ts";
import type { Say } from "./messages.ts";

/** Returns the exit status: that of the gravest failure. */
export async function runBatch(
  args: Arguments,
  paths: readonly string[],
  settings: Settings,
  openReader: (files: number) => Promise<Reader>,
  say: Say,
): Promise<number> {
  const job = fileJobFrom(args, settings);
  for (const warning of idleTextFlags(args, endingsOf(job))) say(`platen: ${warning}\n`);
  // The report may lie in it.
  makeFolder(job.outDir);
  const report = reporterFrom(args);
  using line = new StatusLine(!args.has("log"));
  let status = 0, done = 0, total = 0;
  const outcomes = await readFilesWith(openReader, paths, {
    ...job,
    skipExisting: args.has("skip-existing"),
    shard: args.text("shard"),
    onEvent(event) {
      if (event.kind === "planned") total = event.files;
      if (event.kind === "warning") say(`platen: ${event.message}\n`);
      if (event.kind === "page" && total === 1) {
        return line.show(`${event.input}: page ${event.number} is read`);
      }
      if (event.kind === "file") {
        if (event.error) say(`platen: ${event.error.message}\n`);
        status = Math.max(status, event.error?.exitStatus ?? 0);
        report(event.outcome);
        if (total > 0) done++;
      }
      if (total > 0 && event.kind !== "page") line.showShare(done, total, "files");
    },
  });
  const { done: read = [], skipped = [], failed = [] } = Object.groupBy(outcomes, (o) => o.status);
  const pages = read.reduce((sum, { pages = 0 }) => sum + pages, 0);
  line.conclude(
    `${counted(pages, "page")} in ${counted(read.length, "file")}, ${skipped.length} skipped, ` +
      `${failed.length} failed: ${job.outDir}`,
  );
  return status;
}
