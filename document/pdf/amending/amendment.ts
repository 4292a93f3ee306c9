import type { Box } from "../../../ocr/page.ts";

/** What reading a page of a PDF found out that the writer needs. Plain data, so that it can leave a worker. */
export interface Amendment {
  /** How many pages the file has for a viewer. */
  readonly pageCount: number;
  /** The password that opened the file. */
  readonly password?: string;
  /** The boxes of the words that are not to be added, mostly because they are text already. */
  readonly omitted: readonly Box[];
  /** Which of the page's own text gives way to what was read. */
  readonly replaces?: "invisible" | "all";
  /** Whether the page is to be set upright. */
  readonly turns?: boolean;
}

export function boxKey({ x, y, width, height }: Box): string {
  return `${x} ${y} ${width} ${height}`;
}
