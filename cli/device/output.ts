/** Where the scanning commands write their pictures. */

import { OutputError } from "../../base/errors.ts";
import { OutputFile, type OutputOptions } from "../../base/files.ts";
import type { ByteSink } from "../../image/encode.ts";

/** The second line of a scanned PNM file. Scripts count on it when they cut off the header. */
export const PNM_COMMENT = "SANE data follows";

export class FileExistsError extends OutputError {}

export interface StreamOptions extends OutputOptions {
  readonly overwrite?: boolean;
}

/**
 * Lets `write` fill a file, or standard output for "-". The file is opened first, so that no sheet
 * is fed with nowhere to go, and takes its name only if `write` succeeds.
 */
export async function streamTo<T>(
  path: string,
  write: (sink: ByteSink) => Promise<T>,
  { overwrite = true, ...options }: StreamOptions = {},
): Promise<T> {
  const refuseIfTaken = async () => {
    if (!overwrite && await Deno.lstat(path).catch(() => undefined)) {
      throw new FileExistsError(`Filename ${path} already exists; will not overwrite`);
    }
  };
  await refuseIfTaken();
  using file = new OutputFile(path, options);
  const result = await write((bytes) => file.write(bytes));
  await refuseIfTaken();
  file.commit();
  return result;
}
