/** A stack to a file for each page, written as it arrives. */

import { PlatenError } from "../../base/errors.ts";
import type { ByteSink } from "../../image/encode.ts";
import type { Device } from "../../scan/device.ts";
import type { ScannedPage } from "../../scan/page.ts";
import { PageFile } from "../output/page_file.ts";
import { type BatchOptions, feed } from "./feed.ts";

export interface PageFilesOptions extends BatchOptions {
  /** The file for the page that follows `done` others; undefined ends the job. */
  pathOf(done: number): string | undefined | Promise<string | undefined>;
  write(page: ScannedPage, sink: ByteSink, path: string): Promise<void>;
  /** Called once a page is on the disk under its name. */
  onFile(path: string, page: ScannedPage): void;
  readonly overwrite?: boolean;
}

export interface PageFilesResult {
  readonly done: number;
  /** What ended the job early. An empty feeder is among these, as "no-docs". */
  readonly stop?: PlatenError;
}

export async function scanToFiles(
  device: Device,
  { pathOf, write, onFile, overwrite, ...options }: PageFilesOptions,
): Promise<PageFilesResult> {
  let done = 0, stop: PlatenError | undefined, file: PageFile | undefined;
  const beforePage = async (): Promise<boolean> => {
    const path = await pathOf(done);
    file = path === undefined ? undefined : new PageFile(path, { overwrite, sync: true });
    return file !== undefined;
  };
  try {
    for await (const page of feed(device, { ...options, beforePage, onEmpty: (e) => stop = e })) {
      await write(page, file!.sink, file!.path);
      file!.commit();
      onFile(file!.path, page);
      done++;
    }
  } catch (error) {
    if (!(error instanceof PlatenError)) throw error;
    stop = error;
  } finally {
    file?.discard();
  }
  return { done, stop };
}
