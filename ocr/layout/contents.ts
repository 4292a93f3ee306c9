/**
 * What each component holds, and the height of the page's typical letter. All later lengths are
 * measured by that.
 */

import type { Address, Workspace } from "../kernels/workspace.ts";
import { histogramQuantile } from "../statistics.ts";
import type { Components } from "./components.ts";

export interface Contents {
  /** A record for each component, as in kernels/assembly/_contents.ts. */
  readonly address: Address;
  readonly letterHeight: number;
}

const RECORD_BYTES = 16;
/** The least height in pixels at which a letter has a shape. */
export const MIN_LETTER_PIXELS = 5;
/** In pixels: the tallest letter that is counted, and what a page without any is taken to have. */
const MAX_LETTER_PIXELS = 400, DEFAULT_LETTER_PIXELS = 20;

export function contentsOf(workspace: Workspace, { count, records }: Components): Contents {
  const address = workspace.allocate(count * RECORD_BYTES);
  const heights = workspace.allocate(MAX_LETTER_PIXELS * 8);
  workspace.kernels
    .gatherContents(
      records.byteOffset,
      count,
      MIN_LETTER_PIXELS,
      MAX_LETTER_PIXELS,
      address,
      heights,
    );
  const typical = histogramQuantile(workspace.doubles(heights, MAX_LETTER_PIXELS), 0.5);
  return { address, letterHeight: typical || DEFAULT_LETTER_PIXELS };
}
