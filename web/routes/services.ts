/** What the routes work with. */

import type { Script } from "../../ocr/scripts.ts";
import type { SavedSettings } from "../../scan/saved_settings.ts";
import type { Scanners } from "../devices/scanners.ts";
import type { Scans } from "../devices/scans.ts";
import type { Admission } from "../http/admission.ts";
import type { BodyLimits } from "../http/bodies.ts";
import type { Events } from "../http/events.ts";
import type { Guard } from "../http/guard.ts";
import type { PageStore } from "../store/page_store.ts";
import type { Threads } from "../threads/threads.ts";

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
  readonly reading: Threads;
  readonly events: Events;
  /** What to expect where a request does not say. */
  readonly scripts?: readonly Script[];
  readonly store: PageStore;
  readonly scanners: Scanners;
  readonly scans: Scans;
  readonly settings: SavedSettings;
}
