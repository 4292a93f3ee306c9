/**
 * Load on `platen serve`: 20 clients post 500 files to /ocr, a fifth of them bad. Every answer must
 * be what `platen ocr` gives for the file, or the right refusal. Memory is read from Linux's /proc.
 */

import { join } from "node:path";
import { PlatenError } from "../../base/errors.ts";
import { type Bench, measure, median, printTable, ratio } from "./_measure.ts";

const CLIENTS = 20, REQUESTS = 500, STAGES = 5, JOBS = 2;
const UPLOAD_MB = 16;
const PROBE_EVERY_MS = 100;
/** The unit of the times in /proc. */
const TICK_MS = 10;

interface Case {
  readonly body: Uint8Array<ArrayBuffer>;
  readonly status: number;
  readonly text?: string;
  /** What a run of `platen ocr` takes for it. */
  readonly cpu?: number;
}

async function goodCase({ executable, scratch }: Bench, image: string): Promise<Case> {
  const output = join(scratch, "expected.txt");
  const { cpu } = await measure([executable, "ocr", "-o", output, image]);
  return { body: Deno.readFileSync(image), status: 200, text: Deno.readTextFileSync(output), cpu };
}

function badCases(good: readonly Case[]): Case[] {
  const bytes = (text: string) => new TextEncoder().encode(text);
  const bodies = ["", "not a picture", "P5 90000 90000 255 ", "%PDF-1.4 and no more"].map(bytes);
  const cut = good.slice(0, 3).map(({ body }) => body.slice(0, body.length >> 1));
  return [
    ...[...bodies, ...cut].map((body) => ({ body, status: 422 })),
    { body: new Uint8Array(UPLOAD_MB * 2 ** 20 + 1), status: 413 },
  ];
}

function usageOf(pid: number): { megabytes: number; cpu: number } {
  const kilobytes = /VmRSS:\s*(\d+)/.exec(Deno.readTextFileSync(`/proc/${pid}/status`))![1];
  const [user, system] = Deno.readTextFileSync(`/proc/${pid}/stat`).split(") ")[1].split(" ")
    .slice(11).map(Number);
  return { megabytes: Number(kilobytes) / 1024, cpu: TICK_MS * (user + system) };
}

/** The samples that were taken while one share of the requests was answered. */
interface Stage {
  readonly megabytes: number[];
  readonly healthMs: number[];
  right: number;
}

async function load(url: string, pid: number, cases: readonly Case[]): Promise<Stage[]> {
  const stages = Array.from({ length: STAGES }, (): Stage => (
    { megabytes: [], healthMs: [], right: 0 }
  ));
  const waiting = [...cases], stage = () => stages[Math.floor(answered * STAGES / cases.length)];
  let answered = 0;
  async function client(): Promise<void> {
    for (let next; (next = waiting.shift()); answered++) {
      const response = await fetch(`${url}ocr`, { method: "POST", body: next.body });
      const text = await response.text();
      if (response.status === next.status && text === (next.text ?? text)) stage().right++;
      else console.error(`wanted ${next.status}, got ${response.status}: ${text.slice(0, 100)}`);
    }
  }
  async function probe(): Promise<void> {
    while (answered < cases.length) {
      const { megabytes, healthMs } = stage(), start = performance.now();
      await (await fetch(`${url}health`)).text();
      healthMs.push(performance.now() - start);
      megabytes.push(usageOf(pid).megabytes);
      await new Promise((resolve) => setTimeout(resolve, PROBE_EVERY_MS));
    }
  }
  await Promise.all([probe(), ...Array.from({ length: CLIENTS }, client)]);
  return stages;
}

export async function run(bench: Bench): Promise<void> {
  const good: Case[] = [];
  for (const image of bench.images.slice(0, 20)) good.push(await goodCase(bench, image));
  const bad = badCases(good), cases: Case[] = [];
  for (let i = 0; cases.length < REQUESTS; i++) {
    cases.push(good[i % good.length], ...i % 4 === 3 ? [bad[(i >> 2) % bad.length]] : []);
  }
  const flags = ["--port", 0, "--jobs", JOBS, "--max-upload", UPLOAD_MB].map(String);
  await using server = new Deno.Command(bench.executable, {
    args: ["serve", "-d", "test", "--state", join(bench.scratch, "serve"), ...flags],
    env: { PLATEN_TOKEN: "" },
    stdout: "piped",
  }).spawn();
  const url = new TextDecoder().decode((await server.stdout.getReader().read()).value).trim();
  const stages = await load(url, server.pid, cases), share = REQUESTS / STAGES;
  printTable(
    ["requests", "right", "median MB", "peak MB", "/health median ms", "/health worst ms"],
    stages.map(({ right, megabytes, healthMs }, i) => [
      `${i * share + 1}-${(i + 1) * share}`,
      right,
      ...[megabytes, healthMs].flatMap((samples) => [median(samples), Math.max(...samples)]),
    ]),
  );
  const { cpu } = usageOf(server.pid), apart = cases.reduce((sum, { cpu = 0 }) => sum + cpu, 0);
  console.log(`CPU: ${(cpu / 1000).toFixed(0)} s, ${ratio(cpu, apart)} a platen ocr for each page`);
  if (stages.some(({ right }) => right < share)) throw new PlatenError("wrong answers", 1);
}
