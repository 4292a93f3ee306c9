/** Gets the Debian packages that the tests and checks need. As a script, it takes their names. */

/** One name to a line; `#` starts a comment. */
export function readPackageList(path: string): string[] {
  return Deno.readTextFileSync(path).replace(/#.*/g, "").match(/\S+/g) ?? [];
}

/** Undefined on a system without dpkg. */
function installedPackages(): Set<string> | undefined {
  try {
    const args = ["--show", "--showformat", "${Package} ${db:Status-Status}\n"];
    const { stdout } = new Deno.Command("dpkg-query", { args }).outputSync();
    return new Set(new TextDecoder().decode(stdout).match(/^\S+(?= installed$)/gm));
  } catch (error) {
    if (!(error instanceof Deno.errors.NotFound)) throw error;
  }
}

function aptGet(...args: string[]): boolean {
  return new Deno.Command("apt-get", {
    args: ["-qq", "-o", "DPkg::Lock::Timeout=300", ...args],
    env: { DEBIAN_FRONTEND: "noninteractive" },
    stdout: "null",
    stderr: "inherit",
  }).outputSync().success;
}

/** As root, installs what is missing; otherwise names it. False if any is known to be missing. */
export function ensurePackages(names: readonly string[]): boolean {
  const installed = installedPackages();
  if (!installed) {
    console.error(`This is not Debian. Install the equivalents of: ${names.join(" ")}`);
    return true;
  }
  const missing = names.filter((name) => !installed.has(name));
  if (missing.length === 0) return true;
  const install = ["install", "-y", "--no-install-recommends", ...missing];
  if (Deno.uid() === 0) {
    console.error(`Installing ${missing.join(" ")}`);
    // One unreachable source fails the update, though the others may have all that is needed.
    aptGet("update");
    if (aptGet(...install)) return true;
  }
  console.error(`Debian packages are missing. Run:\n  sudo apt-get ${install.join(" ")}`);
  return false;
}

if (import.meta.main && !ensurePackages(Deno.args)) Deno.exitCode = 1;
