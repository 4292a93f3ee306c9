/** What the pieces of a join have in common. */

import type { Copier } from "../amending/copier.ts";
import type { Source } from "../objects/source.ts";
import type { Ref, Value } from "../objects/values.ts";

/** The pages that one PDF gives to a join. */
export interface Part {
  readonly source: Source;
  readonly copier: Copier;
  /** Their indices in the source. */
  readonly chosen: readonly number[];
  readonly pages: readonly Ref[];
  /** The index of the first in the new file. */
  readonly start: number;
  /** Whether other pages of the same file came earlier, and brought what belongs to all of it. */
  readonly isRepeat: boolean;
  /** Names something that the new file will not have. */
  lose(what: string): void;
  warn(message: string): void;
}

/** Gathers one kind of thing from each part, and gives the catalog's entries for all of it. */
export interface Merger {
  take(part: Part): void;
  finish(pageCount: number): Entries | Promise<Entries>;
}

export type Entries = Record<string, Value | undefined>;

/** A warning names no more of a kind than this. */
const MAX_NAMED = 5;

/** Names from a file, fit for a message. */
export function listed(names: readonly string[]): string {
  const shown = names.slice(0, MAX_NAMED).map((name) => JSON.stringify(name)).join(", ");
  return names.length > MAX_NAMED ? `${shown} and ${names.length - MAX_NAMED} more` : shown;
}

/** The first of `name`, `name-2` and so on that is free. The number goes before any extension. */
export function freeName(name: string, isTaken: (name: string) => boolean): string {
  let free = name;
  for (let count = 2; isTaken(free); count++) free = name.replace(/(\.\w+)?$/, `-${count}$1`);
  return free;
}
