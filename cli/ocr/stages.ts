/** Reports the passing of stages: gocr's progress lines (-x) and --timings. */

import { type Stage, STAGES } from "../../ocr/options.ts";
import type { Arguments } from "../flags.ts";
import { type Say, streamTo } from "./messages.ts";

const STEPS = ["decode", ...STAGES, "write"] as const;
export type Step = "start" | "decode" | Stage | "write";

/** Returns what to call as each step of a page ends. */
export function stepReporter(args: Arguments, say: Say): (step: Step) => void {
  const target = args.text("progress"), isDescriptor = /^\d{1,3}$/.test(target ?? "");
  const progress = target &&
    streamTo(isDescriptor ? `/dev/fd/${target}` : target, { append: isDescriptor });
  let last = 0;
  return (step) => {
    const now = performance.now();
    if (args.has("timings")) say(`timing\t${step}\t${(now - last).toFixed(1)}\n`);
    last = now;
    if (!progress || step === "start") return;
    const done = STEPS.indexOf(step) + 1, seconds = now / 1000;
    const [count, spent, total] = [done, seconds, seconds * STEPS.length / done]
      .map((value) => value.toFixed(0).padStart(5));
    progress(
      ` progress ${step} ${count} / ${STEPS.length}  time[s] ${spent} / ${total}  (skip=0)\n`,
    );
  };
}
