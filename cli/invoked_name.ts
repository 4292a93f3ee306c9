/** The launcher that started Deno, if one did. */
export const LAUNCHER: string | undefined = Deno.env.get("PLATEN_ARGV0");

/**
 * The name that the program was called by, without folder or extension. Launchers that start Deno
 * themselves pass it in PLATEN_ARGV0, which is removed so that child processes do not inherit it.
 */
export function invokedName(): string {
  const path = LAUNCHER ?? process.argv0;
  Deno.env.delete("PLATEN_ARGV0");
  return path.replace(/^.*[/\\]|\.exe$/g, "");
}
