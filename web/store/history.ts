/** The edits that can still be undone. All clients share them, as they share the pages. */

import type { Edit, UndoStep } from "../types.ts";
import type { Pages } from "./arrangement.ts";

const MAX_STEPS = 100;
/** Time enough to notice a slip, while what was deleted does not linger on the disk. */
const KEPT_MS = 3_600_000;

export interface Step extends UndoStep {
  readonly before: Pages;
  readonly after: Pages;
  /** The pages that it deleted, whose files stay as long as it does. */
  readonly deleted: readonly string[];
}

function verbOf({ deleted, skipped, split, turn, rotation }: Edit): string {
  if (deleted) return "deleting";
  if (skipped !== undefined) return skipped ? "skipping" : "restoring";
  if (split !== undefined) return split ? "splitting at" : "joining at";
  return (turn ?? rotation) === undefined ? "moving" : "rotating";
}

export class History {
  readonly #steps: (Step & { readonly timer: ReturnType<typeof setTimeout> })[] = [];

  /** `onForget` is told of steps that can no longer be undone. */
  constructor(private readonly onForget: (steps: readonly Step[]) => void) {}

  get last(): Step | undefined {
    return this.#steps.at(-1);
  }

  get deleted(): string[] {
    return this.#steps.flatMap(({ deleted }) => deleted);
  }

  record(edit: Edit, before: Pages, after: Pages): void {
    const { ids } = edit, pages = ids.length === 1 ? "1 page" : `${ids.length} pages`;
    this.#steps.push({
      id: crypto.randomUUID(),
      description: `${verbOf(edit)} ${pages}`,
      before,
      after,
      deleted: edit.deleted ? ids : [],
      timer: setTimeout(() => this.forget(1), KEPT_MS),
    });
    if (this.#steps.length > MAX_STEPS) this.forget(1);
  }

  /** Drops the last step, which has been undone. */
  pop(): void {
    clearTimeout(this.#steps.pop()?.timer);
  }

  /** Gives up the oldest steps. */
  forget(count = Infinity): void {
    const steps = this.#steps.splice(0, count);
    for (const { timer } of steps) clearTimeout(timer);
    if (steps.length > 0) this.onForget(steps);
  }
}
