/** A feeder job's events and its result, in words. */

import { folderOf } from "../../base/paths.ts";
import { KEPT_DAYS } from "../../job/feeder/dropped.ts";
import type { FeederEvent, FeederJobResult, KeptJob } from "../../job/feeder/options.ts";
import { counted, StatusLine } from "../status_line.ts";
import type { Voice } from "../voice.ts";

const DROPPED_AS = { blank: "blank", separator: "separator sheets" } as const;
/** More names than this do not fit in a line. */
const MAX_NAMES = 3;

/** What is kept, and the ways on. */
function adviceFor({ folder, pages, next }: KeptJob): string {
  const kept = `${pages === 1 ? "1 page is" : `${pages} pages are`} kept in ${folder}`;
  if (!next) return `${kept}; to write the output, run the same command with --resume`;
  const load = next.pass === "back" && next.sheet === 1
    ? "turn the stack over, load it"
    : `load the ${next.pass === "back" ? "turned " : ""}stack from sheet ${next.sheet}`;
  return `${kept}; to go on, ${load} and run the same command with --resume; ` +
    "to make do with these pages, run it with --finish";
}

function summaryOf({ outputs, pages, dropped }: FeederJobResult): string {
  const names = outputs.length > MAX_NAMES
    ? `${outputs.length} files, ${outputs[0]} to ${outputs.at(-1)}`
    : outputs.map((name) => name === "-" ? "standard output" : name).join(", ");
  return `${counted(pages, "page")}, ${dropped.length} dropped: ${names || "nothing written"}`;
}

export class Narrator implements Disposable {
  /** Set once the job has stopped with pages in hand. */
  advice?: string;
  private readonly status: StatusLine;

  constructor(private readonly voice: Voice, showsProgress: boolean) {
    this.status = new StatusLine(showsProgress);
  }

  begin(): void {
    this.status.show("Scanning");
  }

  tell(event: FeederEvent): void {
    const { voice, status } = this, isVerbose = voice.verbosity > 0;
    if (event.kind === "warning") voice.warn(event.message);
    if (event.kind === "stopped") this.advice = adviceFor(event);
    if (event.kind === "written" && isVerbose && event.path !== "-") {
      voice.say(`Wrote ${event.path}`);
    }
    if (event.kind === "scanned") {
      const side = event.pass === "back" ? "back" : "page";
      if (isVerbose) voice.say(`Scanned ${side} ${event.number}`);
      status.show(`Scanning: ${counted(event.number, side)} so far`);
    }
    if (event.kind === "prepared") {
      // The output may go to the same terminal.
      if (event.done === event.total) status.clear();
      else status.show(`Finishing: ${event.done} of ${event.total} pages`);
    }
  }

  conclude(result: FeederJobResult): void {
    for (const [reason, pages] of Map.groupBy(result.dropped, ({ reason }) => reason)) {
      const numbers = pages.map(({ number }) => number).join(", ");
      this.voice.warn(
        `dropped as ${DROPPED_AS[reason]}: page${pages.length > 1 ? "s" : ""} ${numbers}; ` +
          `kept for ${KEPT_DAYS} days in ${folderOf(pages[0].path)}`,
      );
    }
    if (result.pages === 0) this.voice.warn("every page was dropped, so nothing is written");
    this.voice.chat(summaryOf(result));
  }

  [Symbol.dispose](): void {
    this.status.clear();
  }
}
