/** The hidden command that platen starts to keep libsane in a process of its own. */

import { hostLibsane } from "../backends/libsane/host.ts";
import { BRIDGE_COMMAND } from "../backends/libsane/messages.ts";
import { UsageError } from "../base/errors.ts";
import type { Invocation } from "./commands.ts";

export function run({ args }: Invocation): Promise<number> {
  if (args.length > 0 || Deno.stdin.isTerminal()) {
    throw new UsageError(`${BRIDGE_COMMAND} is for platen's own use; try platen scan -d sane:NAME`);
  }
  hostLibsane();
  return Promise.resolve(0);
}
