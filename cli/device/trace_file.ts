/** `--trace FILE`. */

import { resolve } from "node:path";
import type { Trace } from "../../backends/backend.ts";
import { UsageError } from "../../base/errors.ts";
import { OutputFile } from "../../base/files.ts";
import type { Arguments } from "../flags.ts";

/** It gets its name when it is disposed of, above all when the scan has failed. */
export class TraceFile implements Trace, Disposable {
  readonly pictures: boolean;
  readonly #file: OutputFile;
  #state: "empty" | "begun" | "closed" = "empty";

  constructor(flags: Arguments) {
    const path = flags.text("trace");
    if (!path || path === "-") throw new UsageError("a trace needs a file: give --trace FILE");
    const other = ["output-file", "sidecar"].find((name) =>
      resolve(flags.text(name) ?? ".") === resolve(path)
    );
    if (other) throw new UsageError(`--trace and --${other} both name ${path}`);
    this.pictures = flags.has("trace-pictures");
    this.#file = new OutputFile(path);
  }

  write(line: string): void {
    // A request that was given up may still fail after the device is closed.
    if (this.#state === "closed") return;
    this.#state = "begun";
    this.#file.write(`${line}\n`);
  }

  [Symbol.dispose](): void {
    using file = this.#file;
    const isBegun = this.#state === "begun";
    this.#state = "closed";
    if (isBegun) file.commit();
  }
}
