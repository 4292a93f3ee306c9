/** Says that print on a page was not read. */

import type { Page } from "../ocr/page.ts";

/** More boxes than this would bury the message; the JSON has all. */
const MAX_LISTED = 3;

/** What to tell the user, after the page's name; or nothing, if all was read. */
export function describeUnread({ unread = [] }: Page): string | undefined {
  if (unread.length === 0) return undefined;
  const boxes = unread.slice(0, MAX_LISTED)
    .map(({ x, y, width, height }) => `${x},${y},${width},${height}`);
  if (unread.length > MAX_LISTED) boxes.push(`${unread.length - MAX_LISTED} more`);
  return `what looks like print was not read at ${boxes.join(" and ")}`;
}

/** The same as a whole message, for this page of the file or document that is named. */
export function unreadWarning(name: string, number: number, page: Page): string | undefined {
  const description = describeUnread(page);
  return description && `${name}: page ${number}: ${description}`;
}
