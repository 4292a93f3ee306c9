/** `platen completions`. */

import { UsageError } from "../base/errors.ts";
import { writeStdout } from "../base/files.ts";
import type { Invocation } from "./commands.ts";
import { type CommandSpec, formatHelp, HELP_FLAG, parseArguments } from "./flags.ts";
import { SHELLS } from "./manual/completion_scripts.ts";
import { describeCommands } from "./manual/specs.ts";

export const SPEC: CommandSpec = {
  name: "completions",
  usage: [[...SHELLS.keys()].join("|")],
  description: "Prints a script that completes platen's commands and flags.",
  flags: [HELP_FLAG],
  examples: [
    ["source <(platen completions bash)", "turns completion on in this shell"],
    ["platen completions fish > ~/.config/fish/completions/platen.fish", "turns it on for good"],
  ],
};

export async function run(invocation: Invocation): Promise<number> {
  const args = parseArguments(SPEC, invocation.args), script = SHELLS.get(args.operands.join());
  if (args.has("help")) writeStdout(`${formatHelp(SPEC)}\n`);
  else if (script) writeStdout(script(await describeCommands()));
  else throw new UsageError(`completions takes one of ${[...SHELLS.keys()].join(", ")}`);
  return 0;
}
