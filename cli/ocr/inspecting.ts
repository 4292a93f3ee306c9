/** A reader on this thread for the flags that need to see each page's pixels or stages. */

import { createLogger } from "../../base/log.ts";
import type { Raster } from "../../image/raster.ts";
import type { Arguments } from "../flags.ts";
import type { Say } from "./messages.ts";
import { localReader, type Reader, type Settings } from "../../job/files/reader.ts";
import { bitsOf, isTaught } from "./settings.ts";
import { stepReporter } from "./stages.ts";

const STEPS_BIT = 1;

export interface Inspector extends Reader {
  /** The pixels of the sheet that was read last. */
  lastRaster(): Raster | undefined;
}

export async function inspectingReader(
  args: Arguments,
  settings: Settings,
  jobs: number | undefined,
  say: Say,
): Promise<Inspector> {
  const verbosity = bitsOf(args, "verbose"), step = stepReporter(args, say);
  let raster: Raster | undefined;
  const reader = localReader({
    ...settings,
    teaching: isTaught(args)
      ? await (await import("./teaching.ts")).teachingFrom(args, say)
      : undefined,
    log: verbosity & STEPS_BIT ? createLogger("debug", (line) => say(`# ${line}\n`)) : undefined,
    onStage: step,
    onRaster(decoded) {
      raster = decoded;
      step("decode");
    },
  }, jobs);
  step("start");
  return {
    ...reader,
    lastRaster: () => raster,
    async *read(bytes, name) {
      for await (const sheet of reader.read(bytes, name)) {
        if (verbosity > STEPS_BIT && raster) {
          const subject = { engine: reader.engine, raster, page: sheet.page, options: settings };
          await (await import("./verbose.ts")).showPage(subject, verbosity, args.text("show"), say);
        }
        yield sheet;
        step("write");
      }
    },
  };
}
