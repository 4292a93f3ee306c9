/** The kernels that find runs and components, in plain TypeScript. */

export function findRuns(pixels, levels, row) {
  const runs = [];
  pixels.forEach((grey, x) => {
    const dark = +(grey <= levels[x >> 3]);
    if (runs.at(-1)?.dark === dark) runs.at(-1).right++;
    else runs.push({ left: x, right: x + 1, row, dark });
  });
  return runs;
}

/** As records of left, top, right, bottom, dark, area, runs, longest run and parent. */
export function labelRuns(runs, lightInk = 0) {
  const touch = (a, b) =>
    a.dark === b.dark && Math.abs(a.row - b.row) === 1 &&
    a.left < b.right + (a.dark ^ lightInk) && b.left < a.right + (a.dark ^ lightInk);
  const labels = new Map(), records = [];
  runs.forEach((first, i) => {
    if (labels.has(first)) return;
    const members = new Set([first]);
    for (const run of members) {
      labels.set(run, records.length);
      for (const other of runs) if (touch(run, other)) members.add(other);
    }
    const all = [...members], lengths = all.map(({ left, right }) => right - left);
    records.push([
      Math.min(...all.map(({ left }) => left)),
      first.row,
      Math.max(...all.map(({ right }) => right)),
      Math.max(...all.map(({ row }) => row)) + 1,
      first.dark,
      lengths.reduce((a, b) => a + b),
      all.length,
      Math.max(...lengths),
      first.left > 0 && i > 0 ? labels.get(runs[i - 1]) : -1,
    ]);
  });
  return { records, labels };
}

export function stripRules(runs, length, thickness) {
  const continues = (a, b) =>
    a.dark === b.dark && a.left <= b.right && b.left <= a.right &&
    (Math.abs(a.left - b.left) <= 1 || Math.abs(a.right - b.right) <= 1);
  const reach = (ordered, step) => {
    const rows = new Map();
    for (const run of ordered) {
      const before = runs.filter((other) => other.row === run.row - step && continues(run, other));
      rows.set(run, Math.max(0, ...before.map((other) => rows.get(other) + 1)));
    }
    return rows;
  };
  const up = reach(runs, 1), down = reach(runs.toReversed(), -1);
  const short = runs.filter((run) => run.right - run.left < length);
  const isUpright = (run) =>
    run.right - run.left <= thickness && up.get(run) + down.get(run) + 1 >= length;
  return { kept: short.filter((run) => !isUpright(run)), uprights: short.filter(isUpright) };
}
