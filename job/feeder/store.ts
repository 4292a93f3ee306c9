/**
 * The folder in which a feeder job keeps its pages until the output is safe. A page's file is synced
 * and renamed before the next sheet is fed, so the files themselves say how far the job has got.
 * docs/unattended.md describes the format.
 */

import { causeOf, InputError, OutputError } from "../../base/errors.ts";
import { OutputFile, writeOutput } from "../../base/files.ts";
import { lockFile } from "../../base/lock.ts";
import type { Resolution } from "../../image/raster.ts";
import type { ScannedPage } from "../../scan/page.ts";
import { writePage } from "../../scan/page_output.ts";
import type { Pass, PassState, PassStore } from "./passes.ts";

const FORMAT_VERSION = 1;
const STATE_FILE = "job.json";
const PAGE_FILE = /^(front|back)-(\d+)\.(tif|jpg)$/;

export interface JobState extends PassState {
  /** When the job began, as ISO 8601. Dates in output names come from this. */
  readonly started: string;
  /** As the device gave it. JPEG frames may not say it themselves. */
  readonly resolution?: Resolution;
  /** By file name, for the JPEG pages that came at another than the first. */
  readonly resolutions?: Readonly<Record<string, Resolution>>;
  /** The outputs' names, once chosen, so that a second try replaces them and does not add to them. */
  readonly outputs?: readonly string[];
}

export class JobStore implements PassStore, Disposable {
  /** Undefined until a job is begun. */
  state?: JobState;
  private readonly lock: Disposable;

  /** Opens or makes the folder and locks it. `subject` is what messages call the job. */
  constructor(readonly folder: string, subject: string) {
    try {
      Deno.mkdirSync(folder, { mode: 0o700 });
    } catch (cause) {
      const isThere = cause instanceof Deno.errors.AlreadyExists;
      if (!isThere) throw new OutputError(`${subject}: ${causeOf(cause)}`, { cause });
    }
    this.lock = lockFile(`${folder}/lock`, subject);
    this.state = this.readState();
  }

  update(change: Partial<JobState>): void {
    const fresh: JobState = {
      started: new Date().toISOString(),
      sides: 1,
      twoPass: false,
      phase: "front",
    };
    const state = { ...this.state ?? fresh, ...change };
    const text = JSON.stringify({ version: FORMAT_VERSION, ...state });
    writeOutput(`${this.folder}/${STATE_FILE}`, `${text}\n`, { sync: true });
    this.state = state;
  }

  /** The files of a pass, in the order of scanning. */
  pages(pass: Pass): string[] {
    const byNumber = new Map<number, string>();
    for (const { name } of Deno.readDirSync(this.folder)) {
      const [, side, number] = PAGE_FILE.exec(name) ?? [];
      if (side === pass) byNumber.set(Number(number), `${this.folder}/${name}`);
    }
    return [...byNumber].sort(([a], [b]) => a - b).map(([, path]) => path);
  }

  get pageCount(): number {
    return this.pages("front").length + this.pages("back").length;
  }

  /** What a stored page's file may not say itself. */
  resolutionOf(path: string): Resolution | undefined {
    if (!path.endsWith(".jpg")) return undefined;
    return this.state?.resolutions?.[path.slice(this.folder.length + 1)] ?? this.state?.resolution;
  }

  /** Stores a page under its number in the pass, from 1, and returns its path. */
  async keep(pass: Pass, number: number, page: ScannedPage): Promise<string> {
    const { resolution } = page, isJpeg = page.frame.format === "jpeg";
    const name = `${pass}-${String(number).padStart(4, "0")}.${isJpeg ? "jpg" : "tif"}`;
    const path = `${this.folder}/${name}`, known = this.resolutionOf(path);
    if (isJpeg && resolution && !known) this.update({ resolution });
    else if (resolution && known && (resolution.x !== known.x || resolution.y !== known.y)) {
      this.update({ resolutions: { ...this.state!.resolutions, [name]: resolution } });
    }
    using file = new OutputFile(path, { sync: true });
    await writePage(page, isJpeg ? "jpeg" : "tiff", (bytes) => file.write(bytes), { group4: true });
    file.commit();
    return path;
  }

  /** Ends the job. It leaves its name in one step, so that no part of it can pass for the whole. */
  remove(): void {
    const leaving = `${this.folder}.done`;
    try {
      Deno.removeSync(leaving, { recursive: true });
    } catch {
      // Only a run that was killed just here leaves one behind.
    }
    if (Deno.build.os === "windows") this[Symbol.dispose]();
    Deno.renameSync(this.folder, leaving);
    Deno.removeSync(leaving, { recursive: true });
  }

  [Symbol.dispose](): void {
    this.lock[Symbol.dispose]();
  }

  private readState(): JobState | undefined {
    if (this.pageCount === 0) return undefined;
    const path = `${this.folder}/${STATE_FILE}`;
    try {
      const { version, ...state } = JSON.parse(Deno.readTextFileSync(path));
      if (version !== FORMAT_VERSION) throw new Error(`format ${version} needs a later platen`);
      return state;
    } catch (cause) {
      throw new InputError(`${path}: ${causeOf(cause)}; the pages beside it are untouched`, {
        cause,
      });
    }
  }
}
