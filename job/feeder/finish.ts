/** The last part of a feeder job: from prepared pages to the output files. */

import { OutputError } from "../../base/errors.ts";
import { OutputFile } from "../../base/files.ts";
import { exists, folderOf, makeFolder } from "../../base/paths.ts";
import { unreadWarning } from "../../document/unread.ts";
import { writePages } from "../../image/encode.ts";
import type { Raster } from "../../image/raster.ts";
import { unlessAborted } from "../../scan/waiting.ts";
import { Outputs, targetsOf } from "../output/outputs.ts";
import { collate, type Dropped, sheetsOf } from "./collate.ts";
import { clearDropped, droppedFolder } from "./dropped.ts";
import type { DroppedPage, FeederJobResult } from "./options.ts";
import { type Plan, sidecarOf } from "./plan.ts";
import { type Prepared, preparedRaster, preparedSheet } from "./prepare.ts";
import type { Preparer } from "./preparer.ts";
import type { JobStore } from "./store.ts";

export function refuseToReplace({ name, overwrite = true }: Plan): void {
  if (!overwrite && name.isFixed && exists(name.text)) {
    throw new OutputError(`${name.text} already exists; will not overwrite`);
  }
}

async function* rastersOf(pages: readonly Prepared[]): AsyncGenerator<Raster> {
  for (const page of pages) yield await preparedRaster(page);
}

async function write(path: string, pages: readonly Prepared[], plan: Plan): Promise<void> {
  const { kind } = plan;
  makeFolder(folderOf(path));
  if ("picture" in kind) {
    using file = new OutputFile(path, { sync: true });
    await writePages(rastersOf(pages), kind.picture, (bytes) => file.write(bytes), {
      group4: true,
    });
    return file.commit();
  }
  const targets = targetsOf(path, kind.document, sidecarOf(path, plan), plan);
  using outputs = await Outputs.open(targets, { sync: true });
  for (const [index, page] of pages.entries()) {
    const sheet = await preparedSheet(page, index + 1);
    await outputs.add(sheet);
    const message = unreadWarning(path === "-" ? sheet.source : path, sheet.number, sheet.page);
    if (message) plan.onEvent?.({ kind: "warning", message });
  }
  await outputs.commit();
}

/** The pages of each sheet, once all are prepared. */
async function preparedSheets(
  { onEvent, signal }: Plan,
  preparer: Preparer,
  store: JobStore,
): Promise<Prepared[][]> {
  const paths = [...store.pages("front"), ...store.pages("back")], pages: Prepared[] = [];
  for (const path of paths) {
    pages.push(await unlessAborted(preparer.result(path), signal));
    onEvent?.({ kind: "prepared", done: pages.length, total: paths.length });
  }
  const backs = pages.splice(store.pages("front").length);
  return sheetsOf(pages, backs, store.state!.sides);
}

async function keepDropped(
  dropped: readonly Dropped<Prepared>[],
  { kind, treatment }: Plan,
  preparer: Preparer,
  store: JobStore,
): Promise<DroppedPage[]> {
  const beside = folderOf(store.folder), folder = droppedFolder(beside, store.state!.started);
  const lossless = "picture" in kind ? kind.picture !== "jpeg" : treatment.lossless === true;
  clearDropped(beside);
  if (dropped.length > 0) makeFolder(folder);
  return await Promise.all(dropped.map(async ({ page: { path: from }, number, reason }) => {
    const to = `${folder}/page-${String(number).padStart(4, "0")}`;
    const path = await preparer.copy({ from, to, lossless, resolution: store.resolutionOf(from) });
    return { number, reason, path };
  }));
}

/** Writes every output, and keeps the pages that are in none. */
export async function writeOutputs(
  plan: Plan,
  preparer: Preparer,
  store: JobStore,
): Promise<FeederJobResult> {
  const { started, outputs: chosen = [] } = store.state!, { firstNumber = 1 } = plan;
  const collated = collate(await preparedSheets(plan, preparer, store), plan);
  const pages = collated.documents.flat();
  const documents = plan.filePerPage ? pages.map((page) => [page]) : collated.documents;
  if (chosen.length === 0) refuseToReplace(plan);
  const names = chosen.length === documents.length
    ? chosen
    : plan.name.choose(documents.length, new Date(started), firstNumber, plan.splits);
  store.update({ phase: "output", outputs: names });
  for (const [index, document] of documents.entries()) {
    await write(names[index], document, plan);
    plan.onEvent?.({ kind: "written", path: names[index], pages: document.length });
  }
  const dropped = await keepDropped(collated.dropped, plan, preparer, store);
  return { outputs: names.slice(0, documents.length), pages: pages.length, dropped };
}
