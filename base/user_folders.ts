/** Where platen keeps a user's files, by the XDG convention on every system. */

import { UsageError } from "./errors.ts";

const KINDS = {
  config: { variable: "XDG_CONFIG_HOME", inHome: ".config" },
  state: { variable: "XDG_STATE_HOME", inHome: ".local/state" },
} as const;

/** The folder may not exist yet. */
export function userFolder(kind: keyof typeof KINDS): string {
  const { variable, inHome } = KINDS[kind];
  const given = Deno.env.get(variable), home = Deno.env.get("HOME") || Deno.env.get("USERPROFILE");
  if (!given && !home) throw new UsageError(`neither ${variable} nor HOME is set`);
  return `${given || `${home}/${inHome}`}/platen`;
}
