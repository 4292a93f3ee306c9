/** SANE's configuration files, found where SANE finds them. */

import { causeOf, InputError } from "../base/errors.ts";
import { decodeText, splitLines } from "../base/text_file.ts";

const DEFAULT_FOLDERS = [".", "/etc/sane.d"];
const SEPARATOR = Deno.build.os === "windows" ? ";" : ":";

/** The folders that a value of SANE_CONFIG_DIR names. A trailing colon adds the default ones. */
export function configFolders(variable: string | undefined): string[] {
  if (variable === undefined) return DEFAULT_FOLDERS;
  const named = variable.split(SEPARATOR).filter(Boolean);
  return variable.endsWith(SEPARATOR) ? [...named, ...DEFAULT_FOLDERS] : named;
}

async function unlessMissing<T>(path: string, read: () => Promise<T>): Promise<T | undefined> {
  try {
    return await read();
  } catch (error) {
    const { NotFound, NotADirectory, IsADirectory, PermissionDenied } = Deno.errors;
    // As in SANE, a folder that is closed to us is passed over: "." often is, under cron or sudo.
    const kinds = [NotFound, NotADirectory, IsADirectory, PermissionDenied];
    if (kinds.some((kind) => error instanceof kind)) return undefined;
    throw new InputError(`${path}: ${causeOf(error)}`, { cause: error });
  }
}

async function readLines(path: string): Promise<string[] | undefined> {
  const bytes = await unlessMissing(path, () => Deno.readFile(path));
  return bytes &&
    splitLines(decodeText(bytes)).map((line) => line.trim()).filter((line) => /^[^#]/.test(line));
}

export class Config {
  constructor(
    readonly folders: readonly string[] = configFolders(Deno.env.get("SANE_CONFIG_DIR")),
  ) {}

  /** The trimmed lines of the first file of this name, without blank lines and comment lines. */
  async lines(name: string): Promise<string[] | undefined> {
    for (const folder of this.folders) {
      const lines = await readLines(`${folder}/${name}`);
      if (lines) return lines;
    }
  }

  /** The backends that dll.conf and dll.d name, or undefined if there is neither. */
  async enabledBackends(): Promise<string[] | undefined> {
    const sources = [await this.#dropIns(), await this.lines("dll.conf")];
    if (sources.every((lines) => !lines)) return undefined;
    return [...new Set(sources.flatMap((lines) => lines ?? []).map((l) => l.split(/[\s#]/)[0]))];
  }

  /** The lines of every file in the first dll.d, but for hidden files and editors' backups. */
  async #dropIns(): Promise<string[] | undefined> {
    for (const folder of this.folders.map((folder) => `${folder}/dll.d`)) {
      const entries = await unlessMissing(folder, () => Array.fromAsync(Deno.readDir(folder)));
      if (!entries) continue;
      const names = entries.map(({ name }) => name).filter((name) => !/^\.|[~#]$/.test(name))
        .sort();
      const files = await Promise.all(names.map((name) => readLines(`${folder}/${name}`)));
      return files.flatMap((lines) => lines ?? []);
    }
  }
}
