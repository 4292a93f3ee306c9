/** The hidden command that GIMP runs as its plug-in. The scanning is done by `platen scan`. */

import { PlatenError, UsageError } from "../../base/errors.ts";
import { writeOutput } from "../../base/files.ts";
import { selfCommand } from "../../base/self.ts";
import type { Invocation } from "../commands.ts";
import {
  awaitCall,
  call,
  fail,
  install,
  quit,
  type Signature,
  succeed,
  type Value,
} from "./wire.ts";

interface Procedure extends Signature {
  run(values: readonly (string | number)[]): Promise<Value[]>;
}

const RUN_MODE = ["integer", "run-mode", "Not used"] as const;
const NOT_INTERACTIVE = 1;
const NO_DISPLAY = -1;

/** The parameters that are flags of `platen scan`. One that is empty, or 0, is not given. */
const FLAGS = [
  ["string", "device-name", "The scanner"],
  ["string", "settings", "The name of settings that were saved in platen serve"],
  ["string", "source", "Such as Flatbed"],
  ["string", "mode", "Such as Color, Gray or Lineart"],
  ["integer", "resolution", "Dots per inch"],
  ["string", "paper", "Such as a4"],
] as const;

/** Returns the output. Warnings are shown in GIMP, and a failure has platen's own message. */
async function runScan(args: readonly string[]): Promise<Uint8Array> {
  const { code, stdout, stderr } = await selfCommand(["scan", ...args], { stdin: "null" }).output();
  const message = new TextDecoder().decode(stderr).trim();
  if (code !== 0) throw new PlatenError(message || `platen ended with status ${code}`, code);
  if (message) call("gimp-message", ["string", message]);
  return stdout;
}

/** Quotes hold a value together, and nothing else is special. */
function wordsOf(line: string): string[] {
  const words = line.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? [];
  return words.map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, "$1$2"));
}

async function scan([_runMode, ...values]: readonly (string | number)[]): Promise<Value[]> {
  const flags = FLAGS.flatMap(([, name], i) =>
    values[i] ? `--${name}=${String(values[i]).trim()}` : []
  );
  call("gimp-progress-init", ["string", "Scanning"], ["display", NO_DISPLAY]);
  const png = await runScan([
    ...flags,
    ...wordsOf(String(values[FLAGS.length] ?? "")),
    "--format=png",
  ]);
  if (png.length === 0) throw new UsageError("with these options platen gives GIMP no picture");
  const folder = await Deno.makeTempDir({ prefix: "platen-gimp-" }), path = `${folder}/scan.png`;
  try {
    writeOutput(path, png);
    const [id] = call("file-png-load", ["integer", NOT_INTERACTIVE], ["string", path], [
      "string",
      path,
    ]);
    const image = ["image", Number(id)] as const;
    // It would otherwise be saved to a folder that is gone.
    call("gimp-image-set-filename", image, ["string", ""]);
    return [image];
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
}

const PROCEDURES: readonly Procedure[] = [
  {
    name: "plug-in-platen-scan",
    description: "Scans a page with platen, to a new image",
    parameters: [RUN_MODE, ...FLAGS, ["string", "options", "More options of platen scan"]],
    results: [["image", "image", "The page"]],
    run: scan,
  },
  {
    name: "plug-in-platen-list",
    description: "Lists the scanners that platen finds",
    parameters: [RUN_MODE],
    results: [["string", "scanners", "One to a line"]],
    run: async () => [["string", new TextDecoder().decode(await runScan(["-L"])).trim()]],
  },
];

export async function run({ args }: Invocation): Promise<number> {
  if (args.length !== 1 || Deno.stdin.isTerminal()) {
    throw new UsageError("this command is for GIMP to run; platen link --gimp installs it there");
  }
  if (args[0] === "-query") PROCEDURES.forEach(install);
  else if (args[0] === "-run") {
    const [procedure, values] = awaitCall(PROCEDURES);
    try {
      succeed(procedure, await procedure.run(values));
    } catch (error) {
      if (!(error instanceof PlatenError)) throw error;
      fail(procedure, error.message);
    }
  }
  quit();
  return 0;
}
