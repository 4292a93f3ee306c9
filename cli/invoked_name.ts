/** The launcher that started Deno, if one did. */
export const LAUNCHER: string | undefined = Deno.env.get("PLATEN_ARGV0");

/** Touching `process` starts Deno's Node layer, which takes 40 ms; Linux has the name in a file. */
function firstArgument(): string {
  if (Deno.build.os !== "linux") return process.argv0;
  try {
    return Deno.readTextFileSync("/proc/self/cmdline").split("\0", 1)[0];
  } catch {
    // A chroot may have no /proc.
    return process.argv0;
  }
}

/**
 * The name that the program was called by, without folder or extension. Launchers that start Deno
 * themselves pass it in PLATEN_ARGV0, which is removed so that child processes do not inherit it.
 */
export function invokedName(): string {
  const path = LAUNCHER ?? firstArgument();
  Deno.env.delete("PLATEN_ARGV0");
  return path.replace(/^.*[/\\]|\.exe$/g, "");
}
