import { OutputError } from "../../base/errors.ts";
import { OutputFile, type OutputOptions } from "../../base/files.ts";
import { exists } from "../../base/paths.ts";
import type { ByteSink } from "../../image/encode.ts";

/** The second line of a scanned PNM file. Scripts count on it when they cut off the header. */
export const PNM_COMMENT = "SANE data follows";

export class FileExistsError extends OutputError {}

export interface PageFileOptions extends OutputOptions {
  readonly overwrite?: boolean;
}

function refuseIfTaken(path: string, overwrite: boolean): void {
  if (!overwrite && exists(path)) {
    throw new FileExistsError(`Filename ${path} already exists; will not overwrite`);
  }
}

/** The file of one scanned page. Open it first, so that no sheet is fed with nowhere to go. */
export class PageFile extends OutputFile {
  readonly sink: ByteSink = (bytes) => this.write(bytes);
  readonly #overwrite: boolean;

  constructor(readonly path: string, { overwrite = true, ...options }: PageFileOptions = {}) {
    refuseIfTaken(path, overwrite);
    super(path, options);
    this.#overwrite = overwrite;
  }

  override commit(): void {
    refuseIfTaken(this.path, this.#overwrite);
    super.commit();
  }
}
