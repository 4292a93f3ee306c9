/** `platen ocr --out-dir`. */

import { readFilesWith } from "../../job/files/batch.ts";
import { endingsOf, type Outcome } from "../../job/files/options.ts";
import { counted, pageRead, StatusLine } from "../status_line.ts";
import { idleTextFlags } from "../text_flags.ts";
import { fileJobFrom, reporterFrom } from "./file_jobs.ts";
import type { Run } from "./joined.ts";
import { sideInputs, sideOutputs } from "./side_files.ts";

/** Returns the exit status: that of the gravest failure. */
export async function runBatch({ args, named, settings, openReader, say }: Run): Promise<number> {
  const job = fileJobFrom(args, settings);
  for (const warning of idleTextFlags(args, endingsOf(job))) say(`platen: ${warning}\n`);
  let report: ((outcome: Outcome) => void) | undefined;
  using line = new StatusLine(!args.has("log"));
  let status = 0, done = 0, total = 0;
  const outcomes = await readFilesWith(
    { openReader, reads: sideInputs(args), writes: sideOutputs(args) },
    named,
    {
      ...job,
      skipExisting: args.has("skip-existing"),
      shard: args.text("shard"),
      onEvent(event) {
        if (event.kind === "planned") {
          [total, report] = [event.files, reporterFrom(args)];
        }
        if (event.kind === "warning") say(`platen: ${event.message}\n`);
        if (event.kind === "page" && total === 1) {
          return line.show(pageRead(event.input, event.number, event.pageCount));
        }
        if (event.kind === "file") {
          if (event.error) say(`platen: ${event.error.message}\n`);
          status = Math.max(status, event.error?.exitStatus ?? 0);
          report?.(event.outcome);
          if (event.outcome.status !== "skipped") done++;
        }
        if (total > 0 && event.kind !== "page") line.showShare(done, total, "files");
      },
    },
  );
  const { done: read = [], skipped = [], failed = [] } = Object.groupBy(outcomes, (o) => o.status);
  const pages = read.reduce((sum, { pages = 0 }) => sum + pages, 0);
  line.conclude(
    `${counted(pages, "page")} in ${counted(read.length, "file")}, ${skipped.length} skipped, ` +
      `${failed.length} failed: ${job.outDir}`,
  );
  return status;
}
