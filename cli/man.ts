/** `platen man`. */

import { writeStdout } from "../base/files.ts";
import type { Invocation } from "./commands.ts";
import { type CommandSpec, formatHelp, HELP_FLAG, parseArguments } from "./flags.ts";
import { manPage } from "./manual/man_page.ts";
import { describeCommands } from "./manual/specs.ts";

export const SPEC: CommandSpec = {
  name: "man",
  usage: [""],
  description: "Prints the manual page of all commands, in roff.",
  flags: [HELP_FLAG],
  examples: [
    ["platen man | man -l -", "shows it"],
    ["platen man > /usr/local/share/man/man1/platen.1", "installs it"],
  ],
};

export async function run({ args }: Invocation): Promise<number> {
  const wantsHelp = parseArguments(SPEC, args).has("help");
  writeStdout(wantsHelp ? `${formatHelp(SPEC)}\n` : manPage(await describeCommands()));
  return 0;
}
