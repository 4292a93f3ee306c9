/**
 * Counts the tries at a hot folder's files that never ended. A try is noted before it begins and
 * struck out when it ends, however it ends, so only the death of the process leaves one behind.
 */

import { InputError } from "../../base/errors.ts";
import { exists } from "../../base/paths.ts";
import { readVersioned, type StoredFormat, writeVersioned } from "../../base/versioned_file.ts";

interface Entry {
  readonly name: string;
  /** Another file under the same name begins afresh. */
  readonly state: string;
  readonly tries: number;
}

const FORMAT: StoredFormat<{ files: Entry[] }> = {
  version: 1,
  name: "list of tries",
  isValid: (fields): fields is { files: Entry[] } =>
    Array.isArray(fields.files) && fields.files.every((entry) => Number.isInteger(entry?.tries)),
};

export class Tries {
  private readonly path: string;
  private files: Entry[] = [];

  constructor(folder: string) {
    this.path = `${folder}/.platen-watch.json`;
    try {
      const { files = [] } = readVersioned(this.path, FORMAT) ?? {};
      this.files = files.filter(({ name }) => exists(`${folder}/${name}`));
    } catch (error) {
      // A damaged count costs a few more tries; it must not stop the watcher.
      if (!(error instanceof InputError)) throw error;
    }
  }

  /** Notes a try, the `number`th at this file, until it is disposed of. */
  begin(name: string, state: string): Disposable & { readonly number: number } {
    const before = this.files.find((entry) => entry.name === name && entry.state === state);
    const others = this.files.filter((entry) => entry.name !== name);
    const number = (before?.tries ?? 0) + 1;
    this.store([...others, { name, state, tries: number }]);
    return { number, [Symbol.dispose]: () => this.store(others) };
  }

  private store(files: Entry[]): void {
    this.files = files;
    if (files.length > 0) writeVersioned(this.path, FORMAT, { files });
    else if (exists(this.path)) Deno.removeSync(this.path);
  }
}
