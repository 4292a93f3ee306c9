/** What the routes send, for the server and the page alike. schemas.ts says the same in OpenAPI. */

import type { Orientation } from "../ocr/page.ts";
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
  /** Changes with each preview. Absent before the first. */
  readonly preview?: string;
  /** The id of the scan that is running. */
  readonly scan?: string;
}

export interface Scan {
  readonly id: string;
  readonly device: string;
  readonly preview: boolean;
  readonly state: "running" | "done" | "cancelled" | "failed";
  /** Of the present page, from 0 to 1; null where its size is not known. */
  readonly progress: number | null;
  /** The ids of the finished pages, which stay whatever comes after. */
  readonly pages: readonly string[];
  readonly error?: string;
  readonly status?: Status;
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
}

export interface NamedSettings {
  readonly name: string;
  readonly device: string;
  readonly options: Choices;
}
