/** What the routes work with. */

import type { SavedSettings } from "../../scan/saved_settings.ts";
import type { Scanners } from "../devices/scanners.ts";
import type { Scans } from "../devices/scans.ts";
import type { Admission } from "../http/admission.ts";
import type { BodyLimits } from "../http/bodies.ts";
import type { Guard } from "../http/guard.ts";
import type { PageStore } from "../store/page_store.ts";
import type { StateFolder } from "../store/state_folder.ts";
import type { Pool } from "../threads/pool.ts";

export interface Limits extends BodyLimits {
  /** The threads that read. */
  readonly jobs: number;
  /** How many more requests may wait for one. */
  readonly queue: number;
  /** Of one uploaded page. */
  readonly pixels: number;
  /** For one request's work on a thread. */
  readonly timeoutMs: number;
}

export interface Services {
  readonly limits: Limits;
  readonly guard: Guard;
  readonly admission: Admission;
  readonly reading: Pool;
  readonly state: StateFolder;
  readonly store: PageStore;
  readonly scanners: Scanners;
  readonly scans: Scans;
  readonly settings: SavedSettings;
}
