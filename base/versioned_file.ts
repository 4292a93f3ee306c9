/** JSON files that carry the version of their format. */

import { causeOf, InputError, OutputError } from "./errors.ts";
import { writeOutput } from "./files.ts";
import { decodeText } from "./text_file.ts";

export interface StoredFormat<Content> {
  readonly version: number;
  /** What messages call such a file. */
  readonly name: string;
  isValid(fields: Readonly<Record<string, unknown>>): fields is Content & Record<string, unknown>;
}

/** Undefined if there is no file. One that is damaged or of another version is an `InputError`. */
export function readVersioned<Content>(
  path: string,
  format: StoredFormat<Content>,
): Content | undefined {
  let stored: Record<string, unknown>;
  try {
    stored = { ...JSON.parse(decodeText(Deno.readFileSync(path))) };
  } catch (cause) {
    if (cause instanceof Deno.errors.NotFound) return undefined;
    throw new InputError(`${path}: ${causeOf(cause)}`, { cause });
  }
  const { version, ...fields } = stored;
  if (typeof version === "number" && version > format.version) {
    throw new InputError(`${path}: version ${version} needs a newer release of platen`);
  }
  if (version === format.version && format.isValid(fields)) return fields;
  throw new InputError(`${path}: not a valid ${format.name}`);
}

/** Makes the folder, for its owner alone, if need be. */
export function writeVersioned<Content>(
  path: string,
  { version }: StoredFormat<Content>,
  content: Content,
): void {
  try {
    Deno.mkdirSync(path.replace(/[^/\\]*$/, "") || ".", { recursive: true, mode: 0o700 });
  } catch (cause) {
    throw new OutputError(`${path}: ${causeOf(cause)}`, { cause });
  }
  writeOutput(path, `${JSON.stringify({ version, ...content }, null, 2)}\n`, { sync: true });
}
