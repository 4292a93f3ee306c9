/** Answers a device's request for a password: from ~/.sane/pass, or else by asking. */

import type { Credentials } from "../../backends/backend.ts";
import { decodeText } from "../../base/text_file.ts";
import { readLine } from "../terminal.ts";
import { type Voice, writeToStderr } from "../voice.ts";

const GROUP_AND_OTHERS = 0o077;

/** Looks through lines of `user:password:resource`, in a file that only its owner can read. */
export async function storedCredentials(
  path: string,
  resource: string,
  voice: Voice,
): Promise<Credentials | undefined> {
  const text = await Deno.readFile(path).then(decodeText, () => undefined);
  if (text === undefined) return undefined;
  if (Deno.build.os !== "windows" && (await Deno.stat(path)).mode! & GROUP_AND_OTHERS) {
    voice.warn(`${path} is open to other users and is ignored; chmod 600 it`);
    return undefined;
  }
  for (const [, user, password, named] of text.matchAll(/^([^:\n]*):([^:\n]*):(.*)$/gm)) {
    if (named === resource) return { user, password };
  }
}

export async function findCredentials(
  resource: string,
  voice: Voice,
): Promise<Credentials | undefined> {
  const home = Deno.env.get("HOME");
  const stored = home && await storedCredentials(`${home}/.sane/pass`, resource, voice);
  if (stored || !Deno.stdin.isTerminal()) return stored || undefined;
  writeToStderr(`User for ${JSON.stringify(resource)}: `);
  const user = await readLine();
  if (user === undefined) return undefined;
  writeToStderr("Password: ");
  const password = await readLine({ hidden: true });
  return password === undefined ? undefined : { user, password };
}
