/** Finding a system library. Homebrew puts its libraries where the loader does not look. */

const HOMEBREW_PREFIXES: Readonly<Record<string, readonly string[]>> = {
  darwin: ["/opt/homebrew", "/usr/local"],
  linux: ["/home/linuxbrew/.linuxbrew"],
};

/** The paths to try, the loader's own search first. */
export function placesOf(file: string): string[] {
  const prefixes = [Deno.env.get("HOMEBREW_PREFIX"), ...HOMEBREW_PREFIXES[Deno.build.os] ?? []];
  return [
    file,
    ...prefixes.flatMap((prefix) => prefix?.startsWith("/") ? `${prefix}/lib/${file}` : []),
  ];
}

/** Opens the library in the first place that has it, or throws what the loader's own search said. */
export function openLibrary<const S extends Deno.ForeignLibraryInterface>(
  file: string,
  symbols: S,
): Deno.DynamicLibrary<S> {
  const failures: unknown[] = [];
  for (const path of placesOf(file)) {
    try {
      return Deno.dlopen(path, symbols);
    } catch (error) {
      failures.push(error);
    }
  }
  throw failures[0];
}
