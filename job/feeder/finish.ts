/** The last part of a workflow: from prepared pages to the output files. */

import { OutputError } from "../../base/errors.ts";
import { OutputFile } from "../../base/files.ts";
import { writePages } from "../../image/encode.ts";
import type { Raster } from "../../image/raster.ts";
import { collate, interleave } from "./collate.ts";
import { type Prepared, preparedRaster, preparedSheet } from "./prepare.ts";
import type { Preparer } from "./preparer.ts";
import { exists, makeFolder } from "../files/one_file.ts";
import { withoutExtension } from "../output/batch_names.ts";
import { Outputs, targetsOf } from "../output/outputs.ts";
import type { Plan } from "./plan.ts";
import type { Context } from "./passes.ts";

export function refuseToReplace({ name, overwrites }: Plan): void {
  if (!overwrites && name.isFixed && exists(name.text)) {
    throw new OutputError(`${name.text} already exists; will not overwrite`);
  }
}

/** Where there can be several outputs, each has its own sidecar, named after it. */
function sidecarOf(path: string, sidecar: string | undefined, isOnly: boolean): string | undefined {
  if (sidecar === undefined || (isOnly && !/^\.\w+$/.test(sidecar))) return sidecar;
  return withoutExtension(path) + (/\.\w+$/.exec(sidecar)?.[0] ?? ".txt");
}

async function* rastersOf(pages: readonly Prepared[]): AsyncGenerator<Raster> {
  for (const page of pages) yield await preparedRaster(page);
}

async function write(
  path: string,
  pages: readonly Prepared[],
  { kind }: Plan,
  sidecar?: string,
): Promise<void> {
  if (path.includes("/")) makeFolder(path.replace(/[^/]*$/, ""));
  if ("picture" in kind) {
    using file = new OutputFile(path, { sync: true });
    await writePages(rastersOf(pages), kind.picture, (bytes) => file.write(bytes), {
      group4: true,
    });
    return file.commit();
  }
  using outputs = await Outputs.open(targetsOf(path, kind.document, sidecar), { sync: true });
  for (const [index, page] of pages.entries()) {
    await outputs.add(await preparedSheet(page, index + 1));
  }
  await outputs.commit();
}

/** Writes every output and returns their names. */
export async function writeOutputs(
  plan: Plan,
  preparer: Preparer,
  { flags, voice, store }: Context,
): Promise<string[]> {
  const { started, sides, twoPass, outputs: chosen = [] } = store.state!,
    splitOnBlank = flags.has("split-on-blank");
  const paths = interleave(store.pages("front"), store.pages("back"));
  const pages = await Promise.all(paths.map((path) => preparer.result(path)));
  const collation = {
    sides: twoPass ? 2 : sides,
    skipBlank: flags.has("skip-blank"),
    splitOnBlank,
  };
  const { documents: whole, dropped } = collate(pages, collation);
  if (dropped.length > 0) {
    voice.warn(`dropped as blank: page${dropped.length > 1 ? "s" : ""} ${dropped.join(", ")}`);
  }
  if (whole.length === 0) voice.warn("every page is blank, so nothing is written");

  const documents = plan.filePerPage ? whole.flat().map((page) => [page]) : whole;
  if (chosen.length === 0) refuseToReplace(plan);
  const names = chosen.length === documents.length
    ? chosen
    : plan.name.choose(documents.length, new Date(started), plan.firstNumber, splitOnBlank);
  store.update({ phase: "output", outputs: names });
  for (const [index, document] of documents.entries()) {
    const sidecar = sidecarOf(
      names[index],
      flags.text("sidecar"),
      plan.name.isFixed && !splitOnBlank,
    );
    await write(names[index], document, plan, sidecar);
    if (names[index] !== "-") voice.chat(`Wrote ${names[index]}`);
  }
  return names.slice(0, documents.length);
}
