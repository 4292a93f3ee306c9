/** Connected components of both colours, from runs of pixels. Rights and bottoms are exclusive. */

import { Rect } from "./_edges";

// deno-fmt-ignore
@unmanaged
export class Run {
  left!: i32;
  right!: i32;
  /** Twice the row, plus 1 if the run is dark. */
  rowAndColour!: i32;
  /** The run's component once labelled; before that, scratch. */
  label!: i32;
}

// deno-fmt-ignore
@unmanaged
export class Component extends Rect {
  dark!: i32;
  area!: i32;
  runs!: i32;
  longestRun!: i32;
  /** The component to the left of this one's first run: the one that encloses it. */
  parent!: i32;
}

// @inline
function runAt(runs: usize, index: i32): Run {
  return changetype<Run>(runs + <usize> index * offsetof<Run>());
}

// @inline
export function componentAt(components: usize, index: i32): Component {
  return changetype<Component>(components + <usize> index * offsetof<Component>());
}

// @inline
function put(run: Run, left: i32, right: i32, rowAndColour: i32): void {
  run.left = left;
  run.right = right;
  run.rowAndColour = rowAndColour;
}

/** Splits a row into runs by the thresholds of its cells, and returns how many it wrote. */
export function findRuns(from: usize, stride: i32, levels: usize, row: i32, runs: usize): i32 {
  const spread = i8x16(0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1);
  let count = 0, start = 0;
  let dark = <i32> (load<u8>(from) <= load<u8>(levels));
  for (let x = 0; x < stride; x += 16) {
    const level = i8x16.swizzle(v128.load16_splat(levels + (x >> 3)), spread);
    const bits = i8x16.bitmask(i8x16.le_u(v128.load(from + x), level));
    for (let changes = (bits ^ (bits << 1 | dark)) & 0xffff; changes; changes &= changes - 1) {
      const end = x + ctz(changes);
      put(runAt(runs, count++), start, end, row * 2 + dark);
      start = end;
      dark ^= 1;
    }
  }
  put(runAt(runs, count++), start, stride, row * 2 + dark);
  return count;
}

// @inline
function root(runs: usize, index: i32): i32 {
  let run = runAt(runs, index);
  while (run.label !== index) {
    index = run.label = runAt(runs, run.label).label;
    run = runAt(runs, index);
  }
  return index;
}

/**
 * Runs of ink that meet at a corner are joined and those of ground are not, so the two never cross.
 * No run before `above` touches the `first`; it returns the same for `end`.
 */
export function joinRuns(runs: usize, first: i32, end: i32, above: i32, lightInk: i32): i32 {
  for (let i = first; i < end; i++) {
    const run = runAt(runs, i);
    const wanted = run.rowAndColour - 2, row = wanted >> 1, reach = (wanted & 1) ^ lightInk;
    let own = run.label = i;
    for (let j = above; j < i; j++) {
      const other = runAt(runs, j);
      if (other.rowAndColour >> 1 > row) break;
      if (other.rowAndColour >> 1 < row || other.right < run.left) above = j + 1;
      else if (other.left >= run.right + reach) break;
      else if (other.rowAndColour === wanted && other.right + reach > run.left) {
        const theirs = root(runs, j);
        runAt(runs, max(own, theirs)).label = own = min(own, theirs);
      }
    }
  }
  return above;
}

/** Adds joined runs to the `found` components, or to new ones. Returns their number, or -1. */
export function gatherRuns(
  runs: usize,
  first: i32,
  end: i32,
  components: usize,
  capacity: i32,
  found: i32,
): i32 {
  for (let i = first; i < end; i++) {
    const run = runAt(runs, i);
    const isFirst = run.label === i, length = run.right - run.left;
    if (isFirst && found === capacity) return -1;
    run.label = isFirst ? found++ : runAt(runs, run.label).label;
    const component = componentAt(components, run.label);
    if (isFirst) {
      component.left = run.left;
      component.top = run.rowAndColour >> 1;
      component.dark = run.rowAndColour & 1;
      component.right =
        component.area =
        component.runs =
        component.longestRun =
          0;
      component.parent = run.left > 0 && i > 0 ? runAt(runs, i - 1).label : -1;
    }
    component.left = min(component.left, run.left);
    component.right = max(component.right, run.right);
    component.bottom = (run.rowAndColour >> 1) + 1;
    component.area += length;
    component.runs++;
    component.longestRun = max(component.longestRun, length);
  }
  return found;
}

/** The runtime optimises a function only between its calls, so a page takes many. */
const RUNS_AT_ONCE = 2048;

/** Writes the components in the order of their first runs and returns their number, or -1. */
export function labelRuns(
  runs: usize,
  count: i32,
  components: usize,
  capacity: i32,
  lightInk: i32,
): i32 {
  let above = 0, found = 0;
  for (let first = 0; first < count; first += RUNS_AT_ONCE) {
    above = joinRuns(runs, first, min(first + RUNS_AT_ONCE, count), above, lightInk);
  }
  for (let first = 0; first < count && found >= 0; first += RUNS_AT_ONCE) {
    found = gatherRuns(runs, first, min(first + RUNS_AT_ONCE, count), components, capacity, found);
  }
  return found;
}

/**
 * Adds to each run's label the number of rows over which one of its edges goes straight on, upwards
 * (`step` 1) or downwards (-1). The two counts are the halves of the label.
 */
function measureUprights(runs: usize, count: i32, step: i32): void {
  const first = step > 0 ? 0 : count - 1, shift = step > 0 ? 0 : 16;
  let behind = first;
  for (let i = first; <u32> i < <u32> count; i += step) {
    const run = runAt(runs, i);
    const wanted = run.rowAndColour - 2 * step;
    let length = 0;
    for (let j = behind; j !== i; j += step) {
      const other = runAt(runs, j);
      const rows = ((other.rowAndColour >> 1) - (wanted >> 1)) * step;
      const before = other.right < run.left, after = other.left > run.right;
      if (rows > 0) break;
      if (rows < 0 || (step > 0 ? before : after)) behind = j + step;
      else if (before || after) break;
      else if (
        other.rowAndColour === wanted &&
        (abs(other.left - run.left) <= 1 || abs(other.right - run.right) <= 1)
      ) length = max(length, (other.label >> shift & 0x7fff) + 1);
    }
    run.label |= min(length, 0x7fff) << shift;
  }
}

/**
 * Keeps, in place, the runs of the components flagged in `chosen` that are not part of a rule: a run
 * of `length` or more, or as many rows of runs at most `thickness` wide. Returns how many are left.
 * The runs of the upright rules go to `uprights`, and their number to `uprightCount`.
 */
export function stripRules(
  runs: usize,
  count: i32,
  chosen: usize,
  length: i32,
  thickness: i32,
  uprights: usize,
  uprightCount: usize,
): i32 {
  let taken = 0, kept = 0, upright = 0;
  for (let i = 0; i < count; i++) {
    const run = runAt(runs, i);
    if (!load<u8>(chosen + run.label)) continue;
    const copy = runAt(runs, taken++);
    put(copy, run.left, run.right, run.rowAndColour);
    copy.label = 0;
  }
  measureUprights(runs, taken, 1);
  measureUprights(runs, taken, -1);
  for (let i = 0; i < taken; i++) {
    const run = runAt(runs, i);
    const width = run.right - run.left, height = (run.label & 0xffff) + (run.label >> 16) + 1;
    if (width >= length) continue;
    const isUpright = width <= thickness && height >= length;
    const to = isUpright ? runAt(uprights, upright++) : runAt(runs, kept++);
    put(to, run.left, run.right, run.rowAndColour);
  }
  store<i32>(uprightCount, upright);
  return kept;
}
