/**
 * Works off the files that appear in a folder. It looks rather than listens, because network shares,
 * where scanners put their files, send no notices.
 */

import {
  causeOf,
  InputError,
  OutputError,
  type PlatenError,
  UsageError,
} from "../../base/errors.ts";
import { writeOutput } from "../../base/files.ts";
import { lockFile } from "../../base/lock.ts";
import {
  BAD_NAME,
  exists,
  hasBadName,
  identity,
  isFolder,
  makeFolder,
  statOf,
  withoutExtension,
} from "../../base/paths.ts";
import { clearTemporaries } from "../../base/temporary.ts";
import type { Sheet } from "../../document/writer.ts";
import { checkSeparator, isSeparator } from "../separator.ts";
import { namesIn } from "./inputs.ts";
import { failureIn, readToFiles } from "./one_file.ts";
import { endingsOf, type FileJobOptions, settingsOf } from "./options.ts";
import { localReader, type Reader } from "./reader.ts";
import { Tries } from "./tries.ts";

export interface WatchOptions extends FileJobOptions {
  /** How long a file must be unchanged before it is read. The default is 5 seconds. */
  readonly settleMs?: number;
  /** How long to wait for the rest of a file that is cut off. The default is a minute. */
  readonly giveUpMs?: number;
  /** Ends when no file is left. */
  readonly once?: boolean;
  /** A page with a barcode that begins with this text ends a document, and is left out. */
  readonly splitOnBarcode?: string;
}

/** What is known of a file that is waiting. */
interface Sighting {
  readonly state: string;
  readonly since: number;
  /** It was tried in this state, and may not be all there yet. */
  seemsCutOff?: boolean;
}

const LOOK_EVERY_MS = 500;
/** More than one, because a power cut or an impatient `kill -9` is no fault of the file. */
const MAX_TRIES = 3;
/** The names that programs give to files they are still writing, and desktops' own files. */
const NOT_FOR_US = /^[.~]|\.(part|partial|tmp|crdownload|filepart)$|^(thumbs\.db|desktop\.ini)$/i;

/** Whether a file of this name in the folder is read. */
export function isForUs(name: string): boolean {
  return !NOT_FOR_US.test(name);
}

/** Changes whenever the file does. Undefined if it is gone or is no plain file. */
function stateOf(path: string): string | undefined {
  const { isFile, size, mtime, ino } = statOf(path) ?? {};
  return isFile ? `${size} ${mtime?.getTime()} ${ino}` : undefined;
}

/** `stem`, `stem-2` and so on: those under which no ending is taken. */
function* freeStems(stem: string, endings: readonly string[]): Generator<string, never> {
  for (let count = 1;; count++) {
    const candidate = count === 1 ? stem : `${stem}-${count}`;
    if (!endings.some((ending) => exists(candidate + ending))) yield candidate;
  }
}

class HotFolder {
  private readonly tries: Tries;
  /** They stay in the folder, and are reported once. */
  private badNames = new Set<string>();
  private sightings = new Map<string, Sighting>();

  constructor(
    private readonly folder: string,
    private readonly reader: Reader,
    private readonly options: WatchOptions,
  ) {
    this.tries = new Tries(folder);
  }

  async watch(): Promise<void> {
    const { settleMs = 5000, giveUpMs = 60_000, signal, once } = this.options;
    while (!signal?.aborted) {
      this.look();
      if (once && this.sightings.size === 0) return;
      for (const [name, sighting] of this.sightings) {
        const quiet = performance.now() - sighting.since;
        if (signal?.aborted || quiet < (sighting.seemsCutOff ? giveUpMs : settleMs)) continue;
        await this.take(name, sighting, quiet >= giveUpMs);
      }
      await new Promise((resolve) =>
        setTimeout(resolve, Math.min(LOOK_EVERY_MS, settleMs / 2 + 10))
      );
    }
  }

  private look(): void {
    const names = namesIn(this.folder).map(({ name }) => name).filter(isForUs).sort();
    const badNames = names.filter((name) => hasBadName(`${this.folder}/${name}`));
    for (const name of badNames.filter((name) => !this.badNames.has(name))) {
      const input = `${this.folder}/${name}`;
      this.fail(input, new InputError(`${input}: ${BAD_NAME}`));
    }
    this.badNames = new Set(badNames);
    this.sightings = new Map(names.flatMap((name) => {
      const state = stateOf(`${this.folder}/${name}`);
      const known = this.sightings.get(name);
      return state
        ? [[name, known?.state === state ? known : { state, since: performance.now() }]]
        : [];
    }));
  }

  private async take(name: string, sighting: Sighting, isLastTry: boolean): Promise<void> {
    const { outDir, splitOnBarcode, onEvent } = this.options, input = `${this.folder}/${name}`;
    const endings = endingsOf(this.options);
    const isStillWanted = (): boolean => stateOf(input) === sighting.state;
    const stems = freeStems(`${outDir}/${withoutExtension(name)}`, endings.map(({ path }) => path));
    const separates = splitOnBarcode === undefined
      ? undefined
      : ({ page }: Sheet) => isSeparator(page.barcodes ?? [], splitOnBarcode);
    using attempt = this.tries.begin(name, sighting.state);
    try {
      if (attempt.number > MAX_TRIES) {
        throw new InputError(
          `${input}: platen was killed ${MAX_TRIES} times while reading it, perhaps for want of memory`,
        );
      }
      const outcome = await readToFiles(this.reader, input, {
        endings,
        nextStem: () => stems.next().value,
        separates,
        isStillWanted,
        onEvent,
        sync: true,
      });
      if (outcome.status !== "done") return;
      this.move(name, "done");
      onEvent?.({ kind: "file", outcome });
    } catch (cause) {
      if (cause instanceof OutputError) throw cause;
      const error = failureIn(input, cause), reason = error.message;
      sighting.seemsCutOff = /: the file is (truncated|empty|damaged)/.test(reason);
      if (!isStillWanted() || (sighting.seemsCutOff && !isLastTry)) return;
      writeOutput(`${this.move(name, "failed")}.reason.txt`, `${reason}\n`);
      this.fail(input, error);
    }
  }

  private fail(input: string, error: PlatenError): void {
    const outcome = { input, status: "failed", error: error.message } as const;
    this.options.onEvent?.({ kind: "file", outcome, error });
  }

  /** Moves an original into a subfolder, never onto another file, and returns its new path. */
  private move(name: string, subfolder: string): string {
    const stem = withoutExtension(name), extension = name.slice(stem.length);
    makeFolder(`${this.folder}/${subfolder}`);
    const [free] = freeStems(`${this.folder}/${subfolder}/${stem}`, [extension]);
    try {
      Deno.renameSync(`${this.folder}/${name}`, free + extension);
    } catch (cause) {
      throw new OutputError(`${free}${extension}: ${causeOf(cause)}`, { cause });
    }
    return free + extension;
  }
}

/**
 * Reads each file that is put into a folder, as `platen watch` does, and moves it to `done/` or
 * `failed/` there. Returns when the signal aborts, after the file in hand. Fails, and leaves the file
 * where it is, if a result cannot be written.
 */
export async function watchFolder(folder: string, options: WatchOptions): Promise<void> {
  const { outDir, splitOnBarcode } = options, settings = settingsOf(options);
  checkSeparator(splitOnBarcode);
  if (!isFolder(folder)) throw new InputError(`${folder}: there is no such folder`);
  makeFolder(outDir);
  if (identity(folder) === identity(outDir)) {
    throw new UsageError("--out-dir must differ from the folder that is watched");
  }
  using _lock = lockFile(`${folder}/.platen-watch.lock`, folder);
  clearTemporaries(`${outDir}/`);
  const splitting = splitOnBarcode === undefined ? {} : { barcodes: true, layerOnly: false };
  using reader = localReader({ ...settings, ...splitting }, options.threads);
  await new HotFolder(folder, reader, options).watch();
}
