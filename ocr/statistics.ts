/** The value that `fraction` of the values lie below. There must be at least one. */
export function quantile(values: readonly number[], fraction: number): number {
  const sorted = new Float64Array(values).sort();
  return sorted[Math.min(Math.floor(sorted.length * fraction), sorted.length - 1)];
}

export function median(values: readonly number[]): number {
  return quantile(values, 0.5);
}

/** 0 for no values. */
export function mean(values: readonly number[]): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return values.length > 0 ? sum / values.length : 0;
}

/** The bin of a histogram that `fraction` of the total lies below. */
export function histogramQuantile(counts: Float64Array, fraction: number): number {
  let rest = counts.reduce((sum, count) => sum + count, 0) * fraction;
  return Math.max(0, counts.findIndex((count) => (rest -= count) < 0));
}
