export interface Match {
  readonly start: number;
  readonly end: number;
  readonly edits: number;
}

/** The stretch of `text` that the fewest edits turn into `wanted` (Sellers' method); the first of equals. */
export function nearestMatch(text: string, wanted: string): Match {
  // For each length of the wanted text: the least edits of a stretch that ends here, and its start.
  const edits = Int32Array.from({ length: wanted.length + 1 }, (_, i) => i);
  const starts = new Int32Array(wanted.length + 1);
  let best = { start: 0, end: 0, edits: wanted.length };
  for (let end = 1; end <= text.length; end++) {
    let diagonalEdits = 0, diagonalStart = end - 1;
    starts[0] = end;
    for (let i = 1; i <= wanted.length; i++) {
      let least = diagonalEdits + (wanted[i - 1] === text[end - 1] ? 0 : 1), start = diagonalStart;
      diagonalEdits = edits[i];
      diagonalStart = starts[i];
      if (edits[i] + 1 < least) [least, start] = [edits[i] + 1, starts[i]];
      if (edits[i - 1] + 1 < least) [least, start] = [edits[i - 1] + 1, starts[i - 1]];
      edits[i] = least;
      starts[i] = start;
    }
    const here = { start: starts[wanted.length], end, edits: edits[wanted.length] };
    // A wrong last character reads better in a message than a missing one.
    const completes = here.start === best.start && end - best.start <= wanted.length;
    if (here.edits < best.edits || (here.edits === best.edits && completes && best.end > 0)) {
      best = here;
    }
  }
  return best;
}
