/**
 * The pages that have been scanned or uploaded: a folder for each, and an index that holds their
 * order. A page is whole on the disk before the index names it. Its text is read in the background.
 */

import { writeOutput } from "../../base/files.ts";
import { readVersioned, type StoredFormat, writeVersioned } from "../../base/versioned_file.ts";
import type { Raster } from "../../image/raster.ts";
import type { Orientation } from "../../ocr/page.ts";
import type { Upload } from "../http/bodies.ts";
import { failureOf, HttpError } from "../http/failures.ts";
import type { Pool } from "../threads/pool.ts";
import type { NewPage } from "../threads/tasks.ts";
import type { StoredPage } from "../types.ts";
import { pageFile } from "./page_files.ts";
import type { StateFolder } from "./state_folder.ts";

const MAX_PAGES = 1000;

const ID = /^[\da-f-]{36}$/;

type Index = { readonly pages: readonly StoredPage[] };

const INDEX_FORMAT: StoredFormat<Index> = {
  version: 1,
  name: "index of pages",
  isValid: (fields): fields is Index =>
    Array.isArray(fields.pages) && fields.pages.every((page) => ID.test(page?.id)),
};

export interface Pools {
  /** For recognition, which may have a long queue. */
  readonly reading: Pool;
  /** For storing scans, which must not wait in that queue. */
  readonly imaging: Pool;
}

export class PageStore implements Disposable {
  #pages: readonly StoredPage[];
  /** Settles when the page has been read, or has failed to be. */
  readonly #readings = new Map<string, Promise<void>>();
  #lastReading = Promise.resolve();
  #isClosed = false;

  constructor(
    private readonly state: StateFolder,
    private readonly pools: Pools,
    private readonly onFailure: (error: unknown) => void,
  ) {
    this.#pages = (readVersioned(state.index, INDEX_FORMAT)?.pages ?? []).map((page) =>
      page.text === "failed" ? { ...page, text: "pending", error: undefined } : page
    );
    for (const { id, text } of this.#pages) if (text === "pending") this.#read(id);
  }

  get pages(): readonly StoredPage[] {
    return this.#pages;
  }

  get(id: string): StoredPage {
    const page = this.#pages.find((page) => page.id === id);
    if (!page) throw new HttpError(404, `there is no page "${id}"`);
    return page;
  }

  /** The page once its text has been read, or has failed to be. */
  async whenRead(id: string): Promise<StoredPage> {
    await this.#readings.get(id);
    return this.get(id);
  }

  folderOf(id: string): string {
    return `${this.state.pages}/${id}`;
  }

  /** How many more pages fit. Fails if none does. */
  room(): number {
    if (this.#pages.length < MAX_PAGES) return MAX_PAGES - this.#pages.length;
    throw new HttpError(507, `the limit of ${MAX_PAGES} pages is reached; delete some`);
  }

  async addScan(raster: Raster, source: string): Promise<StoredPage> {
    const [page] = await this.#add(source, async (parent) => [
      await this.pools.imaging.run("storeRaster", { raster, parent }),
    ]);
    return page;
  }

  /** Adds every page of the file, or none. */
  addUpload(upload: Upload, maxPixels: number): Promise<StoredPage[]> {
    const maxPages = this.room(), moved = [upload.bytes.buffer];
    return this.#add(
      upload.name,
      (parent) =>
        this.pools.reading.run("storeUpload", { upload, parent, maxPixels, maxPages }, moved),
    );
  }

  rotate(id: string, rotation: Orientation): void {
    this.#update(this.get(id), { rotation });
  }

  /** `position` counts from 0. */
  move(id: string, position: number): void {
    const page = this.get(id);
    this.#save(this.#pages.filter((other) => other !== page).toSpliced(position, 0, page));
  }

  async remove(ids: readonly string[]): Promise<void> {
    const doomed = new Set(ids.map((id) => this.get(id)));
    this.#save(this.#pages.filter((page) => !doomed.has(page)));
    for (const { id } of doomed) await Deno.remove(this.folderOf(id), { recursive: true });
  }

  /** Pages that are still unread are read at the next start. */
  [Symbol.dispose](): void {
    this.#isClosed = true;
  }

  async #add(source: string, store: (parent: string) => Promise<NewPage[]>): Promise<StoredPage[]> {
    await using scratch = await this.state.scratch();
    const pages = (await store(scratch.path))
      .map((page): StoredPage => ({ ...page, source, text: "pending" }));
    for (const { id } of pages) Deno.renameSync(`${scratch.path}/${id}`, this.folderOf(id));
    this.#save([...this.#pages, ...pages]);
    for (const { id } of pages) this.#read(id);
    return pages;
  }

  /** One page at a time, so that a long stack leaves room for requests to /ocr. */
  #read(id: string): void {
    const find = () => this.#isClosed ? undefined : this.#pages.find((p) => p.id === id);
    this.#lastReading = this.#lastReading.then(async () => {
      const source = find()?.source;
      if (source === undefined) return;
      try {
        const folder = this.folderOf(id);
        const { words, upright } = await this.pools.reading.run("readStored", { folder, source });
        const page = find();
        if (!page) return;
        writeOutput(pageFile(folder, "words"), words, { sync: true });
        this.#update(page, { text: "read", rotation: page.rotation ?? upright });
      } catch (error) {
        const page = find();
        if (!page) return;
        this.onFailure(error);
        this.#update(page, { text: "failed", error: failureOf(error).error });
      }
    }).catch(this.onFailure).finally(() => this.#readings.delete(id));
    this.#readings.set(id, this.#lastReading);
  }

  #update(page: StoredPage, change: Partial<StoredPage>): void {
    this.#save(this.#pages.map((other) => other === page ? { ...page, ...change } : other));
  }

  #save(pages: readonly StoredPage[]): void {
    writeVersioned(this.state.index, INDEX_FORMAT, { pages });
    this.#pages = pages;
  }
}
