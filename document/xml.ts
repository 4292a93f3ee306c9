/** Text made safe for XML and HTML. */

const ENTITIES: Readonly<Record<string, string>> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
};

export function characterReference(char: string): string {
  return `&#x${char.codePointAt(0)!.toString(16)};`;
}

/** Fit for content and for attributes in either quotes. What XML cannot hold becomes U+FFFD. */
export function escapeXml(text: string): string {
  return text.toWellFormed()
    .replace(/[^\t\n\r -\ufffd\u{10000}-\u{10ffff}]/gu, "\ufffd")
    .replace(/[&<>"'\t\n\r]/g, (char) => ENTITIES[char] ?? characterReference(char));
}

/** The same, in ASCII, for files that do not state their encoding. */
export function escapeXmlAsAscii(text: string): string {
  return escapeXml(text).replace(/[^ -~]/gu, characterReference);
}

/** Attributes in the order given, each with a space before it. Undefined ones are left out. */
export function attributes(values: Readonly<Record<string, string | number | undefined>>): string {
  return Object.entries(values)
    .map(([name, value]) => value === undefined ? "" : ` ${name}="${escapeXml(String(value))}"`)
    .join("");
}
