/**
 * The pages that have been scanned or uploaded: a folder for each, and an index that holds their
 * order. A page is whole on the disk before the index names it. Its text is read in the background.
 */

import { writeOutput } from "../../base/files.ts";
import { SerialQueue } from "../../base/serial_queue.ts";
import { readVersioned, type StoredFormat, writeVersioned } from "../../base/versioned_file.ts";
import { TaskTimeoutError } from "../../base/worker_pool.ts";
import { failureOf, HttpError } from "../http/failures.ts";
import type { Threads } from "../threads/threads.ts";
import type { Edit, ListedPage, StoredPage, UndoStep } from "../types.ts";
import { edited, inserted, isSame, numbered, undone, without } from "./arrangement.ts";
import type { Pages, Place } from "./arrangement.ts";
import { History } from "./history.ts";
import { pageFile } from "./page_files.ts";
import type { StateFolder } from "./state_folder.ts";

const MAX_PAGES = 1000;

const ID = /^[\da-f-]{36}$/;

type Index = {
  readonly pages: Pages;
  /** The ids of pages whose files are kept only for an undo. The next start removes them. */
  readonly deleted?: readonly string[];
};

const INDEX_FORMAT: StoredFormat<Index> = {
  version: 1,
  name: "index of pages",
  isValid(fields): fields is Index {
    const { pages, deleted = [] } = fields;
    return Array.isArray(pages) && Array.isArray(deleted) &&
      [...pages.map((page) => page?.id), ...deleted].every((id) => ID.test(id));
  },
};

export type NewPage = Omit<StoredPage, "text">;

export interface StoreSetup {
  readonly state: StateFolder;
  readonly reading: Threads;
  onChange(): void;
  onFailure(error: unknown): void;
}

export class PageStore implements Disposable {
  #pages: Pages;
  /** Settles when the page has been read, or has failed to be. */
  readonly #readings = new Map<string, Promise<void>>();
  /** One page at a time, so that a long stack leaves room for requests to /ocr. */
  readonly #turns = new SerialQueue();
  readonly #history = new History((steps) => {
    for (const { deleted } of steps) this.#removeFiles(deleted);
    this.setup.onChange();
  });
  #isClosed = false;

  constructor(private readonly setup: StoreSetup) {
    const { pages = [], deleted = [] } = readVersioned(setup.state.index, INDEX_FORMAT) ?? {};
    this.#pages = pages.map((page) =>
      page.text === "failed" ? { ...page, text: "pending", error: undefined } : page
    );
    this.#removeFiles(deleted);
    this.#readPending();
  }

  get pages(): ListedPage[] {
    return numbered(this.#pages);
  }

  get lastEdit(): UndoStep | undefined {
    const step = this.#history.last;
    return step && { id: step.id, description: step.description };
  }

  find(id: string): StoredPage | undefined {
    return this.#pages.find((page) => page.id === id);
  }

  get(id: string): StoredPage {
    const page = this.find(id);
    if (!page) throw new HttpError(404, `there is no page "${id}"`);
    return page;
  }

  /** The page once its text has been read, or has failed to be. */
  async whenRead(id: string): Promise<StoredPage> {
    await this.#readings.get(id);
    return this.get(id);
  }

  folderOf(id: string): string {
    return `${this.setup.state.pages}/${id}`;
  }

  /** How many more pages fit. Fails if none does. */
  room(): number {
    if (this.#pages.length < MAX_PAGES) return MAX_PAGES - this.#pages.length;
    throw new HttpError(507, `the limit of ${MAX_PAGES} pages is reached; delete some`);
  }

  /** A folder in which the folders of new pages, or a download, are made. */
  scratch(): ReturnType<StateFolder["scratch"]> {
    return this.setup.state.scratch();
  }

  /** Takes over pages whose folders are in `parent`. Without a place they go to the end. */
  add(pages: readonly NewPage[], parent: string, place?: Place): void {
    for (const { id } of pages) Deno.renameSync(`${parent}/${id}`, this.folderOf(id));
    this.#save(inserted(this.#pages, pages.map((page) => ({ ...page, text: "pending" })), place));
    this.#readPending();
  }

  /** Notes what has been found out about a page, if it is still there. It is not for undoing. */
  amend(id: string, change: Partial<StoredPage>): void {
    this.#save(this.#pages.map((page) => page.id === id ? { ...page, ...change } : page));
  }

  /** Makes a change that `undo` can take back. */
  edit(edit: Edit): void {
    for (const id of [...edit.ids, edit.before, edit.after]) if (id !== undefined) this.get(id);
    const before = this.#pages, after = edited(before, edit);
    if (isSame(before, after)) return;
    this.#save(after, edit.deleted ? edit.ids : []);
    this.#history.record(edit, before, after);
  }

  /** With an id, it takes back no other edit than that one. */
  undo(id?: string): void {
    const step = this.#history.last;
    if (!step) throw new HttpError(409, "there is nothing to undo");
    if (id !== undefined && id !== step.id) throw new HttpError(409, "that is not the last edit");
    // A page that was turned before its text had settled which way is up must be read for that.
    this.#save(
      undone(this.#pages, step.before, step.after).map((page) =>
        page.text === "read" && page.rotation === undefined ? { ...page, text: "pending" } : page
      ),
    );
    this.#history.pop();
    this.#readPending();
  }

  /** Deletes pages for good. Without ids, all go, and those that were kept for an undo too. */
  remove(ids?: readonly string[]): void {
    const doomed = (ids?.map((id) => this.get(id)) ?? this.#pages).map(({ id }) => id);
    this.#save(without(this.#pages, doomed), doomed);
    this.#removeFiles(doomed);
    if (!ids) this.#history.forget();
  }

  /** Pages that are still unread are read at the next start. */
  [Symbol.dispose](): void {
    this.#isClosed = true;
    this.#history.forget();
  }

  #removeFiles(ids: readonly string[]): void {
    for (const id of ids) {
      try {
        Deno.removeSync(this.folderOf(id), { recursive: true });
      } catch (error) {
        if (!(error instanceof Deno.errors.NotFound)) this.setup.onFailure(error);
      }
    }
  }

  #readPending(): void {
    for (const { id, text } of this.#pages) {
      if (text !== "pending" || this.#readings.has(id)) continue;
      const reading = this.#turns.run(() => this.#read(id));
      this.#readings.set(id, reading.catch(this.setup.onFailure));
    }
  }

  /** Only this thread writes into a page's folder, so none is written to while it is deleted. */
  async #read(id: string): Promise<void> {
    const find = () => this.#isClosed ? undefined : this.find(id), folder = this.folderOf(id);
    try {
      const wanted = find();
      if (!wanted) return;
      const { words, upright, ...found } = await this.setup.reading
        .run("readStored", { ...wanted, folder });
      const page = find();
      if (!page) return;
      writeOutput(pageFile(folder, "words"), words, { sync: true });
      this.amend(id, { ...found, text: "read", rotation: page.rotation ?? upright });
    } catch (error) {
      if (!find()) return;
      this.setup.onFailure(
        error instanceof TaskTimeoutError ? new HttpError(504, error.message) : error,
      );
      this.amend(id, { text: "failed", error: failureOf(error).error });
    } finally {
      this.#readings.delete(id);
    }
  }

  #save(pages: Pages, leaving: readonly string[] = []): void {
    const kept = new Set(pages.map(({ id }) => id));
    const deleted = [...this.#history.deleted, ...leaving].filter((id) => !kept.has(id));
    writeVersioned(this.setup.state.index, INDEX_FORMAT, { pages, deleted });
    this.#pages = pages;
    this.setup.onChange();
  }
}
