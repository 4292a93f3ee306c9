/** What the threads do: everything that decodes, reads or encodes a picture. */

import { exportPages } from "./exporting.ts";
import { readStored, readUpload } from "./reading.ts";
import { storePreview, storeScan, storeUpload } from "./storing.ts";

export const TASKS = {
  readUpload,
  storePreview,
  storeScan,
  storeUpload,
  readStored,
  exportPages,
} as const;
