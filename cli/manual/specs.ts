/** Every command line that platen takes, for the manual page and the completions. */

import { COMMANDS } from "../commands.ts";
import type { CommandSpec } from "../flags.ts";

export interface Described {
  readonly summary: string;
  /** The command's own, then those of its actions. */
  readonly specs: readonly CommandSpec[];
}

export function describeCommands(): Promise<Described[]> {
  return Promise.all(
    COMMANDS.filter(({ hidden }) => !hidden).map(async ({ summary, load }) => {
      const { SPEC, loadActions } = await load();
      return { summary, specs: [SPEC!, ...await loadActions?.() ?? []] };
    }),
  );
}
