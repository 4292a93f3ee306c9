/** `platen link`: links through which platen behaves as the tools that it replaces. */

import { causeOf, OutputError, UsageError } from "../base/errors.ts";
import { writeStdout } from "../base/files.ts";
import { COMMANDS, type Invocation } from "./commands.ts";
import { type CommandSpec, formatHelp, parseArguments } from "./flags.ts";
import { LAUNCHER } from "./invoked_name.ts";

export const SPEC: CommandSpec = {
  name: "link",
  usage: ["FOLDER"],
  description: "Makes a link to platen for each tool that it replaces. Nothing is overwritten.",
  flags: [{ name: "help", short: "h", help: "print this help" }],
  examples: [["platen link ~/.local/bin", "let scripts that call scanimage use platen"]],
};

function realPath(path: string | undefined): string | undefined {
  try {
    return path && Deno.realPathSync(path);
  } catch {
    return undefined;
  }
}

/** Returns what stands in the way, if anything. A link that is already right does not. */
function makeLink(executable: string, path: string): string | undefined {
  try {
    if (realPath(path) !== executable) Deno.symlinkSync(executable, path, { type: "file" });
    writeStdout(`${path} -> ${executable}\n`);
  } catch (error) {
    if (error instanceof Deno.errors.AlreadyExists) return `${path} exists and is left as it is`;
    return `${path}: ${causeOf(error)}`;
  }
}

function linkAll(folder: string): void {
  const executable = realPath(Deno.build.standalone ? Deno.execPath() : LAUNCHER);
  if (!executable) throw new UsageError("links need the built executable; see deno task build");
  try {
    Deno.mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw new OutputError(`${folder}: ${causeOf(error)}`, { cause: error });
  }
  const suffix = Deno.build.os === "windows" ? ".exe" : "";
  const problems = COMMANDS.flatMap(({ alias }) => alias ?? [])
    .flatMap((alias) => makeLink(executable, `${folder}/${alias}${suffix}`) ?? []);
  if (problems.length > 0) throw new OutputError(problems.join("; "));
}

export function run({ args }: Invocation): Promise<number> {
  const flags = parseArguments(SPEC, args);
  if (flags.has("help")) writeStdout(`${formatHelp(SPEC)}\n`);
  else if (flags.operands.length === 1) linkAll(flags.operands[0]);
  else throw new UsageError("link takes one folder");
  return Promise.resolve(0);
}
