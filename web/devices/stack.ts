/**
 * Puts the pages of a feeder job into the list as they come, and marks those that its documents
 * leave out. Until the job is over, a file says how far it has got, so it can be carried on after a
 * jam, a reload or a restart.
 */

import { readVersioned, type StoredFormat, writeVersioned } from "../../base/versioned_file.ts";
import { collate, sheetsOf, type Verdict } from "../../job/feeder/collate.ts";
import { nextSheet, type Pass, type PassState, type PassStore } from "../../job/feeder/passes.ts";
import type { Script } from "../../ocr/scripts.ts";
import type { Choices } from "../../scan/choices.ts";
import type { ScannedPage } from "../../scan/page.ts";
import { pageToRaster } from "../../scan/page_output.ts";
import type { PageStore } from "../store/page_store.ts";
import type { Threads } from "../threads/threads.ts";
import type { Finishing, UnfinishedStack } from "../types.ts";

export interface StackRequest extends Finishing {
  /** The most pages of a pass. By default a feeder is emptied, and anything else gives one. */
  readonly count?: number;
  /** In place of the settings that are kept for the device. */
  readonly choices?: Choices;
  readonly scripts?: readonly Script[];
}

interface Side extends Verdict {
  readonly id: string;
}

type Progress = Readonly<Record<Pass, readonly Side[]>> & {
  readonly request: StackRequest;
  readonly state?: PassState;
  readonly stop?: Pick<UnfinishedStack, "reason" | "error">;
};

const STACK_FORMAT: StoredFormat<Progress> = {
  version: 1,
  name: "unfinished stack",
  isValid: (fields): fields is Progress =>
    [fields.front, fields.back].every(Array.isArray) && !!fields.request && !!fields.state,
};

export interface StackSetup {
  /** The device's name. */
  readonly source: string;
  readonly path: string;
  readonly store: PageStore;
  /** Apart from the threads that read, so that the feeder never waits in their queue. */
  readonly imaging: Threads;
}

export class Stack implements PassStore {
  /** The ids of the pages that this run has added. */
  readonly added: string[] = [];

  private constructor(private readonly setup: StackSetup, private progress: Progress) {}

  static begin(setup: StackSetup, request: StackRequest): Stack {
    return new Stack(setup, { request, front: [], back: [] });
  }

  static unfinished(setup: StackSetup): Stack | undefined {
    const progress = readVersioned(setup.path, STACK_FORMAT);
    return progress && new Stack(setup, progress);
  }

  get request(): StackRequest {
    return this.progress.request;
  }

  get state(): PassState | undefined {
    return this.progress.state;
  }

  get description(): UnfinishedStack {
    const { front, back, state, stop = { reason: "stopped" } } = this.progress;
    const pass = state?.phase === "back" ? "back" : "front";
    return {
      ...stop,
      pass,
      sheet: nextSheet(this, pass),
      fronts: front.length,
      backs: back.length,
    };
  }

  update(change: Partial<PassState>): void {
    this.#save({ state: { sides: 1, twoPass: false, phase: "front", ...this.state, ...change } });
  }

  pages(pass: Pass): readonly Side[] {
    return this.progress[pass];
  }

  async keep(pass: Pass, number: number, scanned: ScannedPage): Promise<void> {
    const { store, imaging, source } = this.setup, { request } = this;
    const raster = await pageToRaster(scanned), { sides } = this.state!;
    const isBack = pass === "back" || (sides === 2 && number % 2 === 0);
    const rotation = isBack && request.rotateBacks ? 180 : undefined;
    await using scratch = await store.scratch();
    const { verdict, ...page } = await imaging
      .run("storeScan", { raster, parent: scratch.path, finishing: request });

    const side = { id: page.id, ...verdict }, replaced = this.pages(pass)[number - 1];
    const pages = this.pages(pass).toSpliced(number - 1, 1, side);
    const next: Progress = { ...this.progress, [pass]: pages };
    const sheet = sheetsOf(next.front, next.back, sides).find((sheet) => sheet.includes(side))!;
    const [blank] = collate([[side]], { skipBlank: request.skipBlank }).dropped;
    store.add(
      [{ ...page, source, rotation, scripts: request.scripts, skipped: blank?.reason }],
      scratch.path,
      sheet[0] === side ? undefined : { after: sheet[0].id },
    );
    this.added.push(page.id);
    if (replaced) store.amend(replaced.id, { skipped: "rescanned" });
    this.#splitIfSeparator(sheet);
    this.#save({ [pass]: pages, stop: undefined });
  }

  /** Notes why the job waits for a person. */
  pause(stop: Progress["stop"]): void {
    this.#save({ stop });
  }

  #splitIfSeparator(sheet: readonly Side[]): void {
    const { sides, twoPass } = this.state!, isWhole = sheet.length === (twoPass ? 2 : sides);
    const { dropped } = collate([sheet], { splitOnBlank: isWhole && this.request.splitOnBlank });
    for (const { page, number } of dropped) {
      this.setup.store.amend(page.id, { skipped: "separator", ...number === 1 && { split: true } });
    }
  }

  #save(change: Partial<Progress>): void {
    this.progress = { ...this.progress, ...change };
    if (this.progress.front.length > 0) {
      writeVersioned(this.setup.path, STACK_FORMAT, this.progress);
    }
  }
}

/** Ends the job, and returns whether there was one. Its pages stay in the list. */
export function forgetStack({ path }: StackSetup): boolean {
  try {
    Deno.removeSync(path);
    return true;
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) return false;
    throw error;
  }
}
