/** Starting platen itself as a child process, in whichever form it runs. */

import { fileURLToPath } from "node:url";

function beside(name: string): string {
  return fileURLToPath(new URL(name, import.meta.url));
}

/** The program to run, and the arguments that come before platen's own. */
function commandLine(): string[] {
  if (Deno.build.standalone) return [Deno.execPath()];
  // The self-extracting file unpacks this script next to the folder of the bundle.
  if (import.meta.url.endsWith(".js")) return [beside("../start")];
  const config = beside("../deno.json");
  return [Deno.execPath(), "run", "-A", "--quiet", "--config", config, beside("../main.ts")];
}

/** The command `platen ARGS...`, whatever name this process was called by. */
export function selfCommand(
  args: readonly string[],
  options: Omit<Deno.CommandOptions, "args"> = {},
): Deno.Command {
  const [program, ...leading] = commandLine();
  return new Deno.Command(program, {
    ...options,
    args: [...leading, ...args],
    env: { ...options.env, PLATEN_ARGV0: "platen", DENO_NO_UPDATE_CHECK: "1" },
  });
}
