/**
 * Reads again what cannot be guessed, such as codes and program text, with a network that knows
 * only crisp type and so can tell a 0 from an O by a hair's width. It finds worn print illegible,
 * so a page that is not crisp costs one line.
 */

import type { Strip } from "./line_image.ts";
import type { LineReading } from "./line_reader.ts";

/** A letter beside a digit, a long number, or a sign that prose does without. */
const UNGUESSABLE = /\d\p{L}|\p{L}\d|(\d[^\p{L}\d]{0,2}){5}|[=|{}<>_\\~@]/u;
/** Crisp type reads at least as well as this with any network. */
const MIN_LEGIBILITY = 0.8;
/** The legibility from which the proofreader's reading replaces the first. */
const CRISP = 0.9;
/** On a crisp page, a character with less confidence is worth another reading too. */
const SURE = 0.9;
/** In characters: enough to judge a page by. */
const PROBE_LENGTH = 20;

function isUnguessable({ marks }: LineReading): boolean {
  return UNGUESSABLE.test(
    marks.map(({ text, startsWord }) => startsWord ? ` ${text}` : text).join(""),
  );
}

/** For one page. */
export class Proofreading {
  private isCrisp?: boolean;

  /** Replaces some of the readings at `indices`. */
  async improve(
    readings: LineReading[],
    indices: readonly number[],
    reread: (strips: readonly Strip[]) => Promise<readonly LineReading[]>,
  ): Promise<void> {
    if (this.isCrisp === false) return;
    const attempt = async (chosen: readonly number[]): Promise<boolean> => {
      const proofs = await reread(chosen.map((i) => readings[i].strip));
      proofs.forEach((proof, k) => {
        if (proof.legibility >= CRISP) readings[chosen[k]] = proof;
      });
      return proofs.some(({ legibility }) => legibility >= CRISP);
    };
    let open = indices.filter((i) => readings[i].legibility >= MIN_LEGIBILITY);
    if (this.isCrisp === undefined) {
      const misfit = (i: number): number => Math.abs(readings[i].marks.length - PROBE_LENGTH);
      const [probe] = open.filter((i) => isUnguessable(readings[i]))
        .sort((a, b) => misfit(a) - misfit(b));
      if (probe === undefined) return;
      this.isCrisp = await attempt([probe]);
      open = this.isCrisp ? open.filter((i) => i !== probe) : [];
    }
    const wanted = open.filter((i) =>
      isUnguessable(readings[i]) || readings[i].marks.some(({ confidence }) => confidence < SURE)
    );
    if (wanted.length > 0) await attempt(wanted);
  }
}
