/** `platen link`: links through which platen behaves as the tools that it replaces. */

import { causeOf, OutputError, UsageError } from "../base/errors.ts";
import { writeStdout } from "../base/files.ts";
import { COMMANDS, type Invocation } from "./commands.ts";
import { type CommandSpec, formatHelp, parseArguments } from "./flags.ts";
import { LAUNCHER } from "./invoked_name.ts";

export const SPEC: CommandSpec = {
  name: "link",
  usage: ["FOLDER [NAME...]", "--gimp [FOLDER]"],
  description: "Makes links through which platen behaves as the tools that it replaces. Without " +
    "names it makes gocr, scanimage, scanadf and rawtoppm; tesseract is made only when it is named. " +
    "Nothing is overwritten.",
  flags: [{ name: "gimp", help: "add platen to GIMP 2.10, under File > Create" }, {
    name: "help",
    short: "h",
    help: "print this help",
  }],
  examples: [["platen link ~/.local/bin", "let scripts that call scanimage use platen"], [
    "platen link ~/.local/bin tesseract",
    "let OCRmyPDF and pytesseract use platen",
  ]],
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

function aliasesFor(names: readonly string[]): readonly string[] {
  const known = COMMANDS.flatMap(({ alias }) => alias ?? []);
  const unknown = names.find((name) => !known.includes(name));
  if (unknown !== undefined) {
    throw new UsageError(`platen does not stand in for "${unknown}", but for ${known.join(", ")}`);
  }
  if (names.length > 0) return names;
  return COMMANDS.flatMap(({ alias, linkOnRequest }) => alias && !linkOnRequest ? [alias] : []);
}

function builtExecutable(): string {
  const executable = realPath(Deno.build.standalone ? Deno.execPath() : LAUNCHER);
  if (!executable) throw new UsageError("links need the built executable; see deno task build");
  return executable;
}

function linkAll(folder: string, aliases: readonly string[]): void {
  const executable = builtExecutable();
  try {
    Deno.mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw new OutputError(`${folder}: ${causeOf(error)}`, { cause: error });
  }
  const suffix = Deno.build.os === "windows" ? ".exe" : "";
  const problems = aliases
    .flatMap((alias) => makeLink(executable, `${folder}/${alias}${suffix}`) ?? []);
  if (problems.length > 0) throw new OutputError(problems.join("; "));
}

export async function run({ args }: Invocation): Promise<number> {
  const flags = parseArguments(SPEC, args), [folder, ...names] = flags.operands;
  if (flags.has("help")) writeStdout(`${formatHelp(SPEC)}\n`);
  else if (flags.has("gimp")) {
    if (names.length > 0) throw new UsageError("link --gimp takes GIMP's folder at most");
    (await import("./gimp/install.ts")).installInGimp(builtExecutable(), folder);
  } else if (folder !== undefined) linkAll(folder, aliasesFor(names));
  else throw new UsageError("link needs a folder");
  return 0;
}
