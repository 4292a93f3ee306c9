/**
 * Works off the files that appear in a folder. It looks rather than listens, because network shares,
 * where scanners put their files, send no notices.
 */

import { causeOf, InputError, OutputError, UsageError } from "../../base/errors.ts";
import { writeOutput } from "../../base/files.ts";
import { lockFile } from "../../base/lock.ts";
import { exists, makeFolder, type Outcome, readToFiles } from "./one_file.ts";
import { identity, isFolder } from "./inputs.ts";
import { withoutExtension } from "../output/batch_names.ts";
import type { Target } from "../output/outputs.ts";
import type { Reader } from "./reader.ts";

export interface HotFolderOptions {
  readonly reader: Reader;
  readonly endings: readonly Target[];
  readonly settleMs: number;
  readonly giveUpMs: number;
  readonly onOutcome: (outcome: Outcome) => void;
}

/** What is known of a file that is waiting. */
interface Sighting {
  readonly state: string;
  readonly since: number;
  /** It was tried in this state, and may not be all there yet. */
  seemsCutOff?: boolean;
}

const LOOK_EVERY_MS = 500;
/** The names that programs give to files they are still writing, and desktops' own files. */
const NOT_FOR_US = /^[.~]|\.(part|partial|tmp|crdownload|filepart)$|^(thumbs\.db|desktop\.ini)$/i;

/** Changes whenever the file does. Undefined if it is gone or is no plain file. */
function stateOf(path: string): string | undefined {
  try {
    const { isFile, size, mtime, ino } = Deno.statSync(path);
    return isFile ? `${size} ${mtime?.getTime()} ${ino}` : undefined;
  } catch {
    return undefined;
  }
}

/** `stem`, or `stem-2` and so on: the first under which no ending is taken. */
function freeStem(stem: string, endings: readonly string[]): string {
  for (let count = 1;; count++) {
    const candidate = count === 1 ? stem : `${stem}-${count}`;
    if (!endings.some((ending) => exists(candidate + ending))) return candidate;
  }
}

export class HotFolder implements Disposable {
  private readonly lock: Disposable;
  private sightings = new Map<string, Sighting>();

  constructor(
    private readonly folder: string,
    private readonly outDir: string,
    private readonly options: HotFolderOptions,
  ) {
    if (!isFolder(folder)) throw new InputError(`${folder}: there is no such folder`);
    makeFolder(outDir);
    if (identity(folder) === identity(outDir)) {
      throw new UsageError("--out-dir must differ from the folder that is watched");
    }
    this.lock = lockFile(`${folder}/.platen-watch.lock`, folder);
  }

  /** Ends on the signal, or with `untilEmpty` when no file is left. A failed output ends it too. */
  async watch(signal: AbortSignal, untilEmpty: boolean): Promise<void> {
    const { settleMs, giveUpMs } = this.options;
    while (!signal.aborted) {
      this.look();
      if (untilEmpty && this.sightings.size === 0) return;
      for (const [name, sighting] of this.sightings) {
        const quiet = performance.now() - sighting.since;
        if (signal.aborted || quiet < (sighting.seemsCutOff ? giveUpMs : settleMs)) continue;
        await this.take(name, sighting, quiet >= giveUpMs);
      }
      await new Promise((resolve) =>
        setTimeout(resolve, Math.min(LOOK_EVERY_MS, settleMs / 2 + 10))
      );
    }
  }

  [Symbol.dispose](): void {
    this.lock[Symbol.dispose]();
  }

  private look(): void {
    let names: string[];
    try {
      names = Array.from(Deno.readDirSync(this.folder), ({ name }) => name).sort();
    } catch (cause) {
      throw new InputError(`${this.folder}: ${causeOf(cause)}`, { cause });
    }
    this.sightings = new Map(names.flatMap((name) => {
      const state = NOT_FOR_US.test(name) ? undefined : stateOf(`${this.folder}/${name}`);
      const known = this.sightings.get(name);
      return state
        ? [[name, known?.state === state ? known : { state, since: performance.now() }]]
        : [];
    }));
  }

  private async take(name: string, sighting: Sighting, isLastTry: boolean): Promise<void> {
    const { reader, endings, onOutcome } = this.options, input = `${this.folder}/${name}`;
    const isStillWanted = (): boolean => stateOf(input) === sighting.state;
    const stem = freeStem(
      `${this.outDir}/${withoutExtension(name)}`,
      endings.map(({ path }) => path),
    );
    try {
      const outcome = await readToFiles(reader, input, stem, endings, {
        sync: true,
        isStillWanted,
      });
      if (outcome.status !== "done") return;
      this.move(name, "done");
      onOutcome(outcome);
    } catch (error) {
      if (error instanceof OutputError) throw error;
      const reason = error instanceof InputError
        ? error.message
        : `${input}: internal error: ${causeOf(error)}`;
      sighting.seemsCutOff = /: the file is (truncated|empty|damaged)/.test(reason);
      if (!isStillWanted() || (sighting.seemsCutOff && !isLastTry)) return;
      writeOutput(`${this.move(name, "failed")}.reason.txt`, `${reason}\n`);
      onOutcome({ input, status: "failed", error: reason });
    }
  }

  /** Moves an original into a subfolder, never onto another file, and returns its new path. */
  private move(name: string, subfolder: string): string {
    const stem = withoutExtension(name), extension = name.slice(stem.length);
    makeFolder(`${this.folder}/${subfolder}`);
    const path = freeStem(`${this.folder}/${subfolder}/${stem}`, [extension]) + extension;
    try {
      Deno.renameSync(`${this.folder}/${name}`, path);
    } catch (cause) {
      throw new OutputError(`${path}: ${causeOf(cause)}`, { cause });
    }
    return path;
  }
}
