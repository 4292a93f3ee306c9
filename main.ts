/** The executable: picks the subcommand, or the tool that it was called as, and reports failures. */

import "./ffi/system_codecs.ts";
import { causeOf, PlatenError, UsageError } from "./base/errors.ts";
import { ClosedPipeError } from "./base/files.ts";
import { VERSION } from "./base/version.ts";
import { COMMANDS } from "./cli/commands.ts";
import { invokedName } from "./cli/invoked_name.ts";

/** EX_SOFTWARE of sysexits.h. */
const INTERNAL_ERROR = 70;

function overview(): string {
  return [
    "Usage: platen COMMAND [OPTION...]\n\nTurns paper and pictures into text.\n\nCommands:",
    ...COMMANDS.filter(({ hidden }) => !hidden)
      .map(({ name, summary }) => `  ${name.padEnd(14)}${summary}`),
    "\nExamples:",
    "  platen adf --ocr -o letters.pdf               from the feeder to a searchable PDF",
    "  platen ocr page.png                           the text of a picture",
    "  platen ocr shot.png --expect 'Order placed'   a check for CI",
    "\n`platen COMMAND --help` describes a command; `platen --version` prints the version.",
    "`platen --licenses` prints the licences of platen and of what it holds.",
  ].join("\n");
}

async function dispatch([name, ...args]: readonly string[]): Promise<number> {
  if (name === undefined) throw new UsageError(`no command given\n\n${overview()}`);
  if (name === "--help" || name === "-h" || name === "help") {
    console.log(overview());
    return 0;
  }
  if (name === "--version" || name === "-V") {
    console.log(`platen ${VERSION}`);
    return 0;
  }
  if (name === "--licenses") return (await import("./cli/licenses.ts")).run();
  const command = COMMANDS.find((command) => command.name === name);
  if (!command) {
    const names = COMMANDS.filter(({ hidden }) => !hidden).map(({ name }) => name);
    const hint = (await import("./cli/slips.ts")).commandHint([name, ...args], names);
    throw new UsageError(`unknown command "${name}"${hint || "; platen --help lists them"}`);
  }
  return (await command.load()).run({ args });
}

async function main(): Promise<number> {
  const calledAs = invokedName();
  const standIn = COMMANDS.find(({ alias }) => alias === calledAs);
  const prefix = standIn ? calledAs : "platen";
  try {
    if (standIn) return await (await standIn.load()).run({ args: Deno.args, alias: calledAs });
    return await dispatch(Deno.args);
  } catch (error) {
    if (error instanceof PlatenError) {
      if (!(error instanceof ClosedPipeError)) console.error(`${prefix}: ${error.message}`);
      return error.exitStatus;
    }
    console.error(`${prefix}: internal error: ${causeOf(error)} (PLATEN_TRACE=1 shows where)`);
    if (Deno.env.get("PLATEN_TRACE")) console.error(error);
    return INTERNAL_ERROR;
  }
}

Deno.exit(await main());
