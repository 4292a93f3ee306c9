/** The test device's whole bed in colour at 1200 dpi (268 MB), by platen and scanimage in turns. */

import { type Bench, measure, need, printTable, ratio, typical, type Usage } from "./_measure.ts";

const SCAN = [
  ...["-d", "test", "--mode", "Color", "--test-picture", "Color pattern"],
  ...["--resolution", "1200", "-x", "200", "-y", "200"],
];

/** Debian's test backend now and then hangs as it closes; such a run is left out. */
const SCANIMAGE = ["timeout", "--foreground", "-sKILL", "30", "scanimage"];

async function compare({ executable, scratch, runs }: Bench, format: string): Promise<Usage[]> {
  const ours: Usage[] = [], theirs: Usage[] = [], output = `${scratch}/page.${format}`;
  const scan = (...program: string[]): Promise<Usage> =>
    measure([...program, ...SCAN, "-o", output], { SANE_CONFIG_DIR: scratch })
      .finally(() => Deno.remove(output).catch(() => {}));
  // scanimage takes long over a PNG, where only memory has a target.
  for (let run = 0; run < (format === "png" ? 1 : runs); run++) {
    ours.push(await scan(executable, "scan"));
    await scan(...SCANIMAGE).then((usage) => theirs.push(usage), () => {});
  }
  return [typical(ours), typical(theirs)];
}

export async function run(bench: Bench): Promise<void> {
  need("sane-utils");
  Deno.writeTextFileSync(`${bench.scratch}/dll.conf`, "test\n");
  const rows: (string | number)[][] = [];
  for (const format of ["pnm", "tiff", "png"]) {
    const [{ wall, cpu, megabytes }, peer] = await compare(bench, format);
    rows.push([format, wall, ratio(wall, peer.wall), cpu, ratio(cpu, peer.cpu), megabytes]);
  }
  printTable(["Scan to", "wall ms", "to scanimage", "CPU ms", "to scanimage", "peak MB"], rows);
}
