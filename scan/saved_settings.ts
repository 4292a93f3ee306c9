/** Device settings kept under a name, a file to each. docs/serve.md describes the format. */

import { causeOf, InputError, OutputError, UsageError } from "../base/errors.ts";
import { userFolder } from "../base/user_folders.ts";
import { readVersioned, type StoredFormat, writeVersioned } from "../base/versioned_file.ts";
import { type Choices, isChoices } from "./choices.ts";

export type Settings = {
  /** The device that they were made on. */
  readonly device: string;
  readonly options: Choices;
};

export const SETTINGS_FORMAT: StoredFormat<Settings> = {
  version: 1,
  name: "settings file",
  isValid: (fields): fields is Settings =>
    typeof fields.device === "string" && isChoices(fields.options),
};

/** Safe as a file name, and never taken for a flag. */
const NAME = /^[\p{L}\p{N}][\p{L}\p{N}\p{M} ._-]{0,59}$/u;

export class SavedSettings {
  /** The default folder is looked up when it is first needed. */
  constructor(private readonly givenFolder?: string) {}

  names(): string[] {
    try {
      return Array.from(Deno.readDirSync(this.#folder), ({ name }) => name)
        .filter((file) => file.endsWith(".json")).map((file) => file.replace(/\.json$/, ""))
        .filter((name) => NAME.test(name)).sort();
    } catch (cause) {
      if (cause instanceof Deno.errors.NotFound) return [];
      throw new InputError(`${this.#folder}: ${causeOf(cause)}`, { cause });
    }
  }

  /** Fails with a `UsageError` that lists the names, if this is none of them. */
  read(name: string): Settings {
    const settings = readVersioned(this.#path(name), SETTINGS_FORMAT);
    if (settings) return settings;
    const known = this.names().join(", ");
    const advice = known ? `there are: ${known}` : "save some on the page of platen serve";
    throw new UsageError(`no settings are saved as "${name}"; ${advice}`);
  }

  write(name: string, settings: Settings): void {
    writeVersioned(this.#path(name), SETTINGS_FORMAT, settings);
  }

  remove(name: string): void {
    const path = this.#path(name);
    try {
      Deno.removeSync(path);
    } catch (cause) {
      throw new OutputError(`${path}: ${causeOf(cause)}`, { cause });
    }
  }

  get #folder(): string {
    return this.givenFolder ?? `${userFolder("config")}/settings`;
  }

  #path(name: string): string {
    if (NAME.test(name)) return `${this.#folder}/${name}.json`;
    throw new UsageError(
      `"${name}" cannot name settings: start with a letter or digit, and use up to 60 of those, ` +
        `spaces, dots, dashes and underscores`,
    );
  }
}
