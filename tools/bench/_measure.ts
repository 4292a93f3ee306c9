/** What benchmarks share: timing a command, and printing a table. */

import { PlatenError } from "../../base/errors.ts";
import { ensurePackages } from "../debian_packages.ts";

export interface Bench {
  readonly executable: string;
  /** The fixtures, or the images in the folder that was named. */
  readonly images: readonly string[];
  /** A folder that is removed afterwards. */
  readonly scratch: string;
  /** How often to repeat a measurement. */
  readonly runs: number;
  /** How many pages make a batch. */
  readonly pages: number;
  /** What Tesseract is told when its accuracy is measured, such as the language. */
  readonly tesseractFlags: readonly string[];
}

export interface Usage {
  /** In milliseconds, as is `cpu`. */
  readonly wall: number;
  readonly cpu: number;
  /** The peak of resident memory. */
  readonly megabytes: number;
}

/** Ends the run unless these Debian packages can be had. */
export function need(...packages: string[]): void {
  if (!ensurePackages(packages)) throw new PlatenError("cannot measure without them", 1);
}

let hasTime = false;

/** Runs a command under GNU time, and throws if it fails. Tesseract is held to one thread. */
export async function measure(
  command: readonly string[],
  env: Record<string, string> = {},
): Promise<Usage & { readonly stderr: string }> {
  if (!hasTime) need("time");
  hasTime = true;
  const start = performance.now();
  const output = await new Deno.Command("time", {
    args: ["-f", "\n%U %S %M", ...command],
    env: { OMP_THREAD_LIMIT: "1", ...env },
    stdout: "null",
  }).output();
  const wall = performance.now() - start;
  const lines = new TextDecoder().decode(output.stderr).trim().split("\n");
  const [user, system, kilobytes] = lines.pop()!.split(" ").map(Number), stderr = lines.join("\n");
  if (!output.success) throw new PlatenError(`${command.join(" ")} failed:\n${stderr}`, 1);
  return { wall, cpu: 1000 * (user + system), megabytes: kilobytes / 1024, stderr };
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** The median times and the highest peak. */
export function typical(runs: readonly Usage[]): Usage {
  return {
    wall: median(runs.map(({ wall }) => wall)),
    cpu: median(runs.map(({ cpu }) => cpu)),
    megabytes: Math.max(...runs.map(({ megabytes }) => megabytes)),
  };
}

/** The usage of each rival. They take turns, so that a busy spell slows them alike. */
export async function inTurns(
  runs: number,
  ...rivals: (() => Promise<Usage>)[]
): Promise<Usage[]> {
  const results: Usage[][] = rivals.map(() => []);
  for (let run = 0; run < runs; run++) {
    for (const [i, rival] of rivals.entries()) results[i].push(await rival());
  }
  return results.map(typical);
}

export function ratio(value: number, base: number): string {
  return `${(value / base).toFixed(2)} x`;
}

/** As Markdown. Numbers are rounded. */
export function printTable(
  head: readonly string[],
  rows: readonly (readonly (string | number)[])[],
): void {
  const cells = [head, ...rows].map((row) =>
    row.map((cell) => typeof cell === "number" ? cell.toFixed(0) : cell)
  );
  const widths = head.map((_, i) => Math.max(...cells.map((row) => row[i].length)));
  cells.splice(1, 0, widths.map((width) => "-".repeat(width)));
  for (const row of cells) {
    const padded = row.map((cell, i) => i ? cell.padStart(widths[i]) : cell.padEnd(widths[i]));
    console.log(`| ${padded.join(" | ")} |`);
  }
  console.log();
}
