/** What a batch and a hot folder are both asked, and what they tell on the way. */

import type { PlatenError } from "../../base/errors.ts";
import type { ReadOptions } from "../../document/read.ts";
import { type DocumentFormat, extensionOf } from "../../document/writer.ts";
import { type Target, targetsOf } from "../output/outputs.ts";
import { defaultDoubt, type Reading } from "../reading.ts";
import type { Settings } from "./reader.ts";

export interface FileJobOptions {
  /** Where the results go. It is made if need be. */
  readonly outDir: string;
  /** The default is text. */
  readonly format?: DocumentFormat;
  /** Also writes the text, to a file with this extension. */
  readonly sidecar?: string;
  /** Keeps indentation and aligns columns in plain text. */
  readonly keepSpacing?: boolean;
  readonly reading?: Reading<ReadOptions>;
  /** The default is one for each core, as far as memory allows. */
  readonly threads?: number;
  readonly signal?: AbortSignal;
  onEvent?(event: FileEvent): void;
}

/** How one input went. It is also a line of --report. */
export interface Outcome {
  readonly input: string;
  readonly output?: string;
  /** All the documents, if separator sheets parted the input into several. */
  readonly outputs?: readonly string[];
  readonly status: "done" | "skipped" | "failed";
  readonly pages?: number;
  /** The numbers of the separator sheets that were left out. */
  readonly separators?: readonly number[];
  readonly words?: number;
  /** The mean over the words. */
  readonly confidence?: number;
  /** How many places on its pages look like print and were not read. */
  readonly unread?: number;
  /** What the warnings about it said. */
  readonly warnings?: readonly string[];
  readonly seconds?: number;
  readonly error?: string;
}

export type FileEvent =
  /** A batch knows how many files it has to read. */
  | { readonly kind: "planned"; readonly files: number }
  | {
    readonly kind: "page";
    readonly input: string;
    readonly number: number;
    readonly pageCount?: number;
  }
  | { readonly kind: "file"; readonly outcome: Outcome; readonly error?: PlatenError }
  | { readonly kind: "warning"; readonly message: string };

export function settingsOf({ format = "text", sidecar, reading }: FileJobOptions): Settings {
  return {
    doubt: defaultDoubt(format),
    layerOnly: format === "pdf" && sidecar === undefined,
    ...reading,
    format,
  };
}

/** The files that are written for each input, with only their endings for paths. */
export function endingsOf({ format = "text", sidecar, keepSpacing }: FileJobOptions): Target[] {
  const ending = sidecar?.replace(/^\.?/, "."), own = extensionOf(format);
  return targetsOf(own, format, ending === own ? undefined : ending, { keepSpacing });
}
