/** What the command line would print as warnings, in a header of an answer that is a file. */

export const WARNINGS_HEADER = "platen-warnings";

/** Proxies refuse an answer whose headers pass 4 kB in all. */
const MAX_LENGTH = 3000;

function asciiJson(value: unknown): string {
  return JSON.stringify(value)
    .replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/** A JSON array of messages. If not all fit, the last one counts the rest. */
export function warningHeaders(warnings: readonly string[]): Record<string, string> {
  if (warnings.length === 0) return {};
  let length = 0;
  const told = warnings.filter((text) => (length += asciiJson(text).length + 1) <= MAX_LENGTH);
  const rest = warnings.length - told.length;
  return { [WARNINGS_HEADER]: asciiJson(rest > 0 ? [...told, `and ${rest} more`] : told) };
}
