/** The layout of the folder in which one server keeps its pages, settings and previews. */

import { createHash } from "node:crypto";
import { causeOf, OutputError } from "../../base/errors.ts";
import { BusyError, lockFile } from "../../base/lock.ts";

export type DeviceFiles = Readonly<Record<"settings" | "preview" | "stack", string>>;

export class StateFolder implements Disposable {
  readonly index: string;
  readonly pages: string;
  readonly #devices: string;
  readonly #unfinished: string;
  readonly #lock: Disposable;

  constructor(path: string) {
    this.index = `${path}/pages.json`;
    this.pages = `${path}/pages`;
    this.#devices = `${path}/devices`;
    this.#unfinished = `${path}/.platen-unfinished`;
    try {
      for (const folder of [this.pages, this.#devices, this.#unfinished]) {
        Deno.mkdirSync(folder, { recursive: true, mode: 0o700 });
      }
      this.#lock = lockFile(`${path}/.platen-lock`, path);
      for (const { name } of Deno.readDirSync(this.#unfinished)) {
        Deno.removeSync(`${this.#unfinished}/${name}`, { recursive: true });
      }
    } catch (cause) {
      const advice = "--state chooses another folder";
      if (cause instanceof BusyError) throw new BusyError(`${cause.message}; ${advice}`);
      throw new OutputError(`${path}: ${causeOf(cause)}; ${advice}`, { cause });
    }
  }

  /** A device's name may be a long URL or path, so its files go by a digest of it. */
  filesOf(device: string): DeviceFiles {
    const name = createHash("sha256").update(device).digest("hex").slice(0, 16);
    const stem = `${this.#devices}/${name}`;
    return { settings: `${stem}.json`, preview: `${stem}.jpg`, stack: `${stem}.stack.json` };
  }

  /** A folder for work in progress. What cannot be removed at once goes at the next start. */
  async scratch(): Promise<{ readonly path: string } & AsyncDisposable> {
    const path = await Deno.makeTempDir({ dir: this.#unfinished });
    const remove = () => Deno.remove(path, { recursive: true }).catch(() => {});
    return { path, [Symbol.asyncDispose]: remove };
  }

  [Symbol.dispose](): void {
    this.#lock[Symbol.dispose]();
  }
}
