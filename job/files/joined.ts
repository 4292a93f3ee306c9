/** Many inputs into one document. */

import { InputError, type PlatenError } from "../../base/errors.ts";
import { inputName } from "../../base/files.ts";
import type { Sheet } from "../../document/writer.ts";
import { asOutput, isInPlace, refuseClashes, type SideFiles } from "../output/clashes.ts";
import { Outputs, type Target } from "../output/outputs.ts";
import { type Reader, sheetsOfFile } from "./reader.ts";

/** The targets, unless one would destroy something. A PDF may take its text layer in place. */
export function checkedTargets(
  inputs: readonly string[],
  targets: readonly Target[],
  { reads = [], writes = [] }: SideFiles,
): Target[] {
  const outputs = targets.map(asOutput);
  const inPlace = outputs.length > 0 && isInPlace(inputs, outputs[0]);
  refuseClashes([...inPlace ? [] : inputs, ...reads], [...outputs, ...writes]);
  return targets.map((target) => ({ ...target, keepOtherPages: inPlace }));
}

export interface Listener {
  onWarning(message: string): void;
  /** Awaited before the next sheet is read. */
  onSheet?(sheet: Sheet): void | Promise<void>;
  /** Called at the end of each input, with the error that ended it, if one did. */
  onFile?(name: string, error?: PlatenError): void;
}

/**
 * Returns the exit status. A bad input is passed to the listener and the rest go on; but a file
 * that lacks pages would pass for a whole one, so then only a stream gets its end.
 */
export async function readIntoOne(
  reader: Reader,
  paths: readonly string[],
  targets: readonly Target[],
  listener: Listener,
): Promise<number> {
  using outputs = await Outputs.open(targets, { onWarning: listener.onWarning });
  const underWay: AsyncIterable<Sheet>[] = [];
  let status = 0, written = 0;
  for (const [index, path] of paths.entries()) {
    for (const next of paths.slice(index + underWay.length, index + reader.width)) {
      underWay.push(sheetsOfFile(reader, next));
    }
    try {
      for await (const sheet of underWay.shift()!) {
        await listener.onSheet?.(sheet);
        await outputs.add(sheet);
        written++;
      }
      listener.onFile?.(inputName(path));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      listener.onFile?.(inputName(path), error);
      status = error.exitStatus;
    }
  }
  if (status === 0 || (written > 0 && targets.every(({ path }) => path === "-"))) {
    await outputs.commit();
  }
  return status;
}
