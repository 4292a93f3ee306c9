/** What a feeder job is asked, what it tells on the way, and what it returns. */

import type { DocumentFormat } from "../../document/writer.ts";
import type { FileFormat } from "../../image/encode.ts";
import type { ScanOptions } from "../../scan/frame_reader.ts";
import type { Reading } from "../reading.ts";
import type { Pass } from "./passes.ts";

export interface FeederJobOptions extends Omit<ScanOptions, "onWarning"> {
  /** A path, or "-". It may hold `{date}`, `{time}` and a counter such as `%03d`. */
  readonly output: string;
  /** By default the output's extension tells. */
  readonly format?: DocumentFormat | FileFormat;
  /** Reads the pages, for a searchable PDF or a text format. */
  readonly ocr?: boolean;
  /** How they are read. It goes to another thread, so it must be plain data. */
  readonly reading?: Reading;
  /** Also writes the text here. An extension alone puts it beside each output. */
  readonly sidecar?: string;
  /** Keeps indentation and aligns columns in plain text. */
  readonly keepSpacing?: boolean;
  readonly deskew?: boolean;
  readonly crop?: boolean;
  readonly skipBlank?: boolean;
  /** A sheet that is blank on all sides ends a document. */
  readonly splitOnBlank?: boolean;
  /** A sheet with a barcode that begins with this text ends a document. */
  readonly splitOnBarcode?: string;
  /** Scans both sides, however the driver offers that. */
  readonly duplex?: boolean;
  /** The backs come upside down. */
  readonly rotateBacks?: boolean;
  /** Scans the fronts, then the turned stack, and interleaves them. */
  readonly twoPass?: boolean;
  /** Resolves once the stack is turned. Without it the job fails there, and can be resumed. */
  turnStack?(signal?: AbortSignal): Promise<void>;
  /** How long to wait for paper, in each pass. */
  readonly patienceMs?: number;
  /** The most pages to scan, in each pass. */
  readonly count?: number;
  /** Where a counter in the name begins. The default is 1. */
  readonly firstNumber?: number;
  /** False fails rather than replace a file. */
  readonly overwrite?: boolean;
  /** What to do with an unfinished job for this output: scan on, or make do with its pages. */
  readonly unfinished?: "resume" | "finish";
  onEvent?(event: FeederEvent): void;
}

/** A page that was left out of the documents. */
export interface DroppedPage {
  /** Its place among all the pages, from 1. */
  readonly number: number;
  readonly reason: "blank" | "separator";
  /** Where its picture is kept. */
  readonly path: string;
}

/** What is left of a job that stopped. */
export interface KeptJob {
  readonly folder: string;
  readonly pages: number;
  /** Where scanning goes on. Absent if only the output is still to be written. */
  readonly next?: { readonly pass: Pass; readonly sheet: number };
}

export type FeederEvent =
  | { readonly kind: "scanned"; readonly pass: Pass; readonly number: number }
  | { readonly kind: "prepared"; readonly done: number; readonly total: number }
  | { readonly kind: "written"; readonly path: string; readonly pages: number }
  | { readonly kind: "warning"; readonly message: string }
  /** The last event of a job that fails with pages in hand. */
  | { readonly kind: "stopped" } & KeptJob;

export interface FeederJobResult {
  readonly outputs: readonly string[];
  /** How many the outputs hold. */
  readonly pages: number;
  readonly dropped: readonly DroppedPage[];
}
