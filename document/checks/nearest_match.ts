export interface Match {
  readonly start: number;
  readonly end: number;
  readonly edits: number;
}

export interface MatchOptions {
  /** The part of the text to search. */
  readonly from?: number;
  readonly to?: number;
  /** Indices of the text whose characters may be left out at no cost. */
  readonly optional?: ReadonlySet<number>;
  /** Indices of the text before which a match neither starts nor ends. */
  readonly joined?: ReadonlySet<number>;
}

/** The stretch of `text` that the fewest edits turn into `wanted` (Sellers' method); the first of equals. */
export function nearestMatch(
  text: ArrayLike<string>,
  wanted: ArrayLike<string>,
  { from = 0, to = text.length, optional, joined }: MatchOptions = {},
): Match {
  // For each length of the wanted text: the least edits of a stretch that ends here, and its start.
  const edits = Int32Array.from({ length: wanted.length + 1 }, (_, i) => i);
  const starts = new Int32Array(wanted.length + 1).fill(from);
  let best = { start: from, end: from, edits: wanted.length };
  for (let end = from + 1; end <= to; end++) {
    const extra = optional?.has(end - 1) ? 0 : 1, isBoundary = !joined?.has(end);
    let diagonalEdits = edits[0], diagonalStart = starts[0];
    if (isBoundary) [edits[0], starts[0]] = [0, end];
    else edits[0] += extra;
    for (let i = 1; i <= wanted.length; i++) {
      let least = diagonalEdits + (wanted[i - 1] === text[end - 1] ? 0 : 1), start = diagonalStart;
      diagonalEdits = edits[i];
      diagonalStart = starts[i];
      if (edits[i] + extra < least) [least, start] = [edits[i] + extra, starts[i]];
      if (edits[i - 1] + 1 < least) [least, start] = [edits[i - 1] + 1, starts[i - 1]];
      edits[i] = least;
      starts[i] = start;
    }
    if (!isBoundary) continue;
    const here = { start: starts[wanted.length], end, edits: edits[wanted.length] };
    // A wrong last character reads better in a message than a missing one.
    const completes = here.start === best.start && end - best.start <= wanted.length;
    if (here.edits < best.edits || (here.edits === best.edits && completes && best.end > from)) {
      best = here;
    }
  }
  return best;
}
