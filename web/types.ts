/** What the routes send, for the server and the page alike. schemas.ts says the same in OpenAPI. */

import type { Orientation } from "../ocr/page.ts";
import type { Script } from "../ocr/scripts.ts";
import type { Choices } from "../scan/choices.ts";
import type { Option, OptionValue } from "../scan/option.ts";
import type { Status } from "../scan/status.ts";

export type { Page as Reading } from "../ocr/page.ts";
export type { Choice, Choices } from "../scan/choices.ts";
export type { DeviceInfo } from "../scan/device.ts";
export type { Range } from "../scan/option.ts";

export interface OptionState extends Option {
  /** Absent where it cannot be read. */
  readonly value?: OptionValue;
  /** The device has been left to choose. */
  readonly auto: boolean;
}

export interface DeviceState {
  readonly name: string;
  readonly options: readonly OptionState[];
  /** A scan takes every sheet, and a preview takes one. */
  readonly feeder: boolean;
  /** Each sheet gives two pages. */
  readonly duplex: boolean;
  /** Changes with each preview. Absent before the first. */
  readonly preview?: string;
  /** The id of the scan that is running. */
  readonly scan?: string;
  readonly unfinished?: UnfinishedStack;
}

/** What is done with the sheets of a scan. Each is the flag of `platen adf` of that name. */
export interface Finishing {
  readonly twoPass?: boolean;
  readonly rotateBacks?: boolean;
  readonly skipBlank?: boolean;
  readonly deskew?: boolean;
  readonly crop?: boolean;
  readonly splitOnBlank?: boolean;
  readonly splitOnBarcode?: string;
}

/** A stack that waits for a person. */
export interface UnfinishedStack {
  /** It must be turned over; it jammed, failed or was cancelled; or the counts of sides differ. */
  readonly reason: "turn" | "stopped" | "mismatch";
  readonly pass: "front" | "back";
  /** The sheet of the pass, from 1, that must lie on top to carry on. */
  readonly sheet: number;
  /** The pages of each pass so far. */
  readonly fronts: number;
  readonly backs: number;
  readonly error?: string;
}

export interface Scan {
  readonly id: string;
  readonly device: string;
  readonly preview: boolean;
  /** It ends as "waiting" when the stack must be turned over. */
  readonly state: "running" | "waiting" | "done" | "cancelled" | "failed";
  /** Of the present page, from 0 to 1; null where its size is not known. */
  readonly progress: number | null;
  /** The ids of the finished pages, which stay whatever comes after. */
  readonly pages: readonly string[];
  readonly error?: string;
  readonly status?: Status;
  readonly warnings?: readonly string[];
}

export interface StoredPage {
  readonly id: string;
  /** The device or file name. */
  readonly source: string;
  /** In pixels, before `rotation`. */
  readonly width: number;
  readonly height: number;
  /** Absent until the text or the user has settled it. */
  readonly rotation?: Orientation;
  readonly text: "pending" | "read" | "failed";
  readonly error?: string;
  /** From reading it. */
  readonly warnings?: readonly string[];
  readonly scripts?: readonly Script[];
  /** Why it belongs to no document. */
  readonly skipped?: "blank" | "separator" | "rescanned" | "chosen";
  /** A new document begins here. */
  readonly split?: true;
}

export interface ListedPage extends StoredPage {
  /** From 1. A skipped page has none. */
  readonly document?: number;
}

/** A change to some pages. The route `PATCH /pages` describes each field. */
export interface Edit {
  readonly ids: readonly string[];
  readonly rotation?: Orientation;
  readonly turn?: Orientation;
  readonly before?: string;
  readonly after?: string;
  readonly by?: 1 | -1;
  readonly position?: number;
  readonly skipped?: boolean;
  readonly split?: boolean;
  readonly deleted?: boolean;
}

export interface UndoStep {
  readonly id: string;
  /** Such as "moving 2 pages". */
  readonly description: string;
}

/** How often each list has changed since this server started. */
export interface Revisions {
  readonly server: string;
  readonly pages: number;
  readonly devices: number;
  readonly settings: number;
}

export interface NamedSettings {
  readonly name: string;
  readonly device: string;
  readonly options: Choices;
}
