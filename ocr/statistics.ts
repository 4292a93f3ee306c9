/** Quantiles, means and clusters of small sets. */

/** Up to this many values, sorting by insertion is quicker than making a typed array. */
const FEW = 24;

/** A sorted copy. */
export function ascending(values: readonly number[]): number[] | Float64Array {
  if (values.length > FEW) return new Float64Array(values).sort();
  const sorted = values.slice();
  for (let i = 1; i < sorted.length; i++) {
    let at = i;
    for (; at > 0 && sorted[at - 1] > values[i]; at--) sorted[at] = sorted[at - 1];
    sorted[at] = values[i];
  }
  return sorted;
}

/** The value that `fraction` of the values lie below. There must be at least one. */
export function quantile(values: readonly number[], fraction: number): number {
  const sorted = ascending(values);
  return sorted[Math.min(Math.floor(sorted.length * fraction), sorted.length - 1)];
}

export function median(values: readonly number[]): number {
  return quantile(values, 0.5);
}

/** 0 for no values. */
export function mean(values: readonly number[]): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return values.length > 0 ? total / values.length : 0;
}

/** The bin of a histogram that `fraction` of the total lies below. */
export function histogramQuantile(counts: Float64Array, fraction: number): number {
  let rest = counts.reduce((total, count) => total + count, 0) * fraction;
  return Math.max(0, counts.findIndex((count) => (rest -= count) < 0));
}

export function sum<Item>(items: Iterable<Item>, valueOf: (item: Item) => number): number {
  let total = 0;
  for (const item of items) total += valueOf(item);
  return total;
}

/** The groups that hang together. Whatever an item names as its neighbour must name it too. */
export function clusters<Item>(
  items: Iterable<Item>,
  neighboursOf: (item: Item) => Iterable<Item>,
): Item[][] {
  const left = new Set(items), groups: Item[][] = [];
  for (const first of left) {
    const group = [first];
    left.delete(first);
    for (const item of group) {
      for (const other of neighboursOf(item)) if (left.delete(other)) group.push(other);
    }
    groups.push(group);
  }
  return groups;
}
