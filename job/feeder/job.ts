/** From paper to a finished document, in a job that survives whatever stops it. */

import { PlatenError, UsageError } from "../../base/errors.ts";
import { chooseFeeder } from "./source.ts";
import { Preparer } from "./preparer.ts";
import { JobStore, type Pass } from "./store.ts";
import type { Arguments, CommandSpec } from "../../cli/flags.ts";
import { applySettings } from "../../cli/device/settings.ts";
import { withDevice } from "../../cli/device/devices.ts";
import type { Voice } from "../../cli/voice.ts";
import { refuseToReplace, writeOutputs } from "./finish.ts";
import { type Plan, planOf, type Request } from "./plan.ts";
import { type Context, lockDevice, pagesDone, scanPasses, UnfinishedError } from "./passes.ts";

export interface Command {
  readonly spec: CommandSpec;
  readonly args: readonly string[];
  readonly flags: Arguments;
  readonly voice: Voice;
}

/** What is kept, and the ways on. */
function advice(store: JobStore): string {
  const { phase, sides } = store.state!, count = store.pageCount;
  const kept = `${count === 1 ? "1 page is" : `${count} pages are`} kept in ${store.folder}`;
  if (phase === "output") return `${kept}; to write the output, run the same command with --resume`;
  const sheet = pagesDone(store, phase) / sides + 1;
  const load = phase === "back" && sheet === 1
    ? "turn the stack over, load it"
    : `load the ${phase === "back" ? "turned " : ""}stack from sheet ${sheet}`;
  return `${kept}; to go on, ${load} and run the same command with --resume; ` +
    "to make do with these pages, run it with --finish";
}

async function work(command: Command, plan: Plan, store: JobStore): Promise<string[]> {
  const { spec, args, flags, voice } = command;
  if (store.state && !flags.has("resume") && !flags.has("finish")) {
    throw new UnfinishedError(`an earlier job for ${plan.output} is unfinished`);
  }
  if (!store.state && flags.has("finish")) {
    throw new UsageError(`no job for ${plan.output} is unfinished`);
  }
  if (!store.state) refuseToReplace(plan);

  using preparer = new Preparer(plan.treatment);
  const onPage = (path: string, pass: Pass, index: number): void => {
    const { sides, resolution } = store.state!, isBack = pass === "back" || index % sides === 1;
    const upsideDown = isBack && flags.has("rotate-backs");
    preparer.start({
      path,
      upsideDown,
      resolution: path.endsWith(".jpg") ? resolution : undefined,
    });
  };
  for (const pass of ["front", "back"] as const) {
    store.pages(pass).forEach((path, i) => onPage(path, pass, i));
  }
  const context: Context = { flags, voice, store, onPage };
  if (!flags.has("finish") && store.state?.phase !== "output") {
    await withDevice(flags, voice, async (session) => {
      using _lock = lockDevice(session);
      if (plan.prefersFeeder || flags.has("duplex")) {
        await chooseFeeder(session.device, flags.has("duplex"));
      }
      await applySettings(session.device, spec, args, voice);
      await scanPasses(session, plan.count, context);
    });
    store.update({ phase: "output" });
  }
  return await writeOutputs(plan, preparer, context);
}

/** Returns the names of the outputs. A failure says what is kept and how to go on. */
export async function runWorkflow(command: Command, request: Request): Promise<string[]> {
  const plan = planOf(command.flags, request);
  using store = new JobStore(plan.name.jobFolder, plan.output);
  try {
    const names = await work(command, plan, store);
    store.remove();
    return names;
  } catch (error) {
    if (store.pageCount === 0) store.remove();
    else if (error instanceof PlatenError) {
      throw new PlatenError(`${error.message}\nplaten: ${advice(store)}`, error.exitStatus);
    }
    throw error;
  }
}
