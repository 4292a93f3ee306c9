/**
 * The test device's whole bed in colour at 1200 dpi (268 MB), by platen and by scanimage in turns.
 * Usage: deno run -A tools/bench/scan.ts [EXECUTABLE]. Needs GNU time and Debian's sane-utils.
 */

const SCAN = [
  ...["-d", "test", "--mode", "Color", "--test-picture", "Color pattern"],
  ...["--resolution", "1200", "-x", "200", "-y", "200"],
];

/** scanimage takes long over a PNG, where only memory has a target. */
const RUNS: Readonly<Record<string, number>> = { pnm: 5, tiff: 3, png: 1 };

interface Usage {
  readonly wall: number;
  readonly cpu: number;
  readonly megabytes: number;
}

/** Undefined if the command fails. Debian's test backend now and then hangs as it closes. */
async function measure(command: readonly string[], folder: string): Promise<Usage | undefined> {
  const { success, stderr } = await new Deno.Command("time", {
    args: ["-f", "%e %U %S %M", "timeout", "--foreground", "-sKILL", "30", ...command],
    env: { SANE_CONFIG_DIR: folder },
  }).output();
  const report = new TextDecoder().decode(stderr).trim().split("\n").at(-1)!;
  const [wall, user, system, kilobytes] = report.split(" ").map(Number);
  return success ? { wall, cpu: user + system, megabytes: kilobytes / 1024 } : undefined;
}

function median(runs: readonly Usage[], key: keyof Usage): number {
  return runs.map((run) => run[key]).sort((a, b) => a - b)[runs.length >> 1] ?? NaN;
}

async function compare(executable: string, format: string, folder: string): Promise<string> {
  const ours: Usage[] = [], theirs: Usage[] = [], output = `${folder}/page.${format}`;
  for (let run = 0; run < RUNS[format]; run++) {
    for (const [runs, ...program] of [[ours, executable, "scan"], [theirs, "scanimage"]] as const) {
      const usage = await measure([...program, ...SCAN, "-o", output], folder);
      if (!usage && runs === ours) throw new Error(`${executable} failed to scan`);
      if (usage) runs.push(usage);
      await Deno.remove(output);
    }
  }
  const times = (["wall", "cpu"] as const).map((key) => {
    const [own, peer] = [median(ours, key), median(theirs, key)];
    return `${key} ${own.toFixed(2)} s, ${(own / peer).toFixed(2)} x scanimage`;
  });
  const peak = Math.max(...ours.map(({ megabytes }) => megabytes));
  return `scan to ${format}: ${times.join("; ")}; peak ${peak.toFixed(0)} MB`;
}

if (import.meta.main) {
  const folder = await Deno.makeTempDir({ prefix: "platen-bench-" });
  try {
    await Deno.writeTextFile(`${folder}/dll.conf`, "test\n");
    for (const format of Object.keys(RUNS)) {
      console.log(await compare(Deno.args[0] ?? "dist/platen", format, folder));
    }
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
}
