/** The kernels that make and threshold the plane, in plain TypeScript. */

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

export function expandBits(bits, width) {
  return Uint8Array.from({ length: width }, (_, x) => bits[x >> 3] & 128 >> x % 8 ? 0 : 255);
}

export function mixChannels(samples, width, channels, ground, mix) {
  return Uint8Array.from({ length: width }, (_, x) => {
    const [red, green, blue, alpha = 255] = samples.subarray(x * channels, (x + 1) * channels);
    const grey = [red, green, blue]
      .reduce((sum, value, i) => sum + mix[i] * (mix[i] < 0 ? value - 255 : value), 0) >> 8;
    return Math.round(ground + (grey - ground) * alpha / 255);
  });
}

export function findHueEdges(samples, width, channels, span, minStep, ratio) {
  return Array.from({ length: Math.max(width - span, 0) }, (_, x) => x).filter((x) => {
    const [red, green, blue] = [0, 1, 2]
      .map((i) => samples[x * channels + i] - samples[(x + span) * channels + i]);
    const step = Math.abs(red) + Math.abs(green) + Math.abs(blue);
    return step > minStep && step > ratio * Math.abs(77 * red + 150 * green + 29 * blue) / 256;
  });
}

export function warp(plane, stride, width, x, y, dx, dy) {
  const at = (column, row) =>
    plane[Math.min(row, plane.length / stride - 1) * stride + Math.min(column, stride - 1)];
  return Uint8Array.from({ length: width }, (_, i) => {
    const u = clamp(x + i * dx, 0, stride - 1), v = clamp(y + i * dy, 0, plane.length / stride - 1);
    const column = Math.floor(u), row = Math.floor(v), right = u - column, down = v - row;
    const blend = (row) => at(column, row) * (1 - right) + at(column + 1, row) * right;
    return Math.round(blend(row) * (1 - down) + blend(row + 1) * down);
  });
}

export function cellLevels(rows, stride) {
  const cells = Array.from(
    { length: stride / 8 },
    (_, cell) => [...rows].filter((_, i) => i % stride >> 3 === cell),
  );
  return {
    low: Uint8Array.from(cells, (cell) => Math.min(...cell)),
    high: Uint8Array.from(cells, (cell) => Math.max(...cell)),
    mean: Uint8Array.from(cells, (cell) => cell.reduce((a, b) => a + b) / 64),
  };
}

export const FLAT = 1;

export function cellThreshold({ low, high, mean }, cell, columns, minContrast, lean) {
  const around = [-columns, 0, columns].flatMap((row) => [-1, 0, 1].map((by) => cell + row + by));
  let least = Math.min(...around.map((i) => low[i])),
    most = Math.max(...around.map((i) => high[i]));
  if (most - least < minContrast) return FLAT;
  const needed = Math.max(minContrast, Math.round((most - least) * 12000 / 32768));
  if (high[cell] - low[cell] >= needed) [least, most] = [low[cell], high[cell]];
  const average = Math.round(around.reduce((sum, i) => sum + mean[i], 0) / 9);
  const middle = least + most >> 1;
  return Math.max(middle + ((clamp(average, least, most) - middle) * lean >> 4), 3);
}

export function settleFlatCells(levels, mean, columns) {
  const settled = levels.slice();
  const neighbours = (cell) =>
    [cell - 1, cell + 1, cell - columns, cell + columns].filter((i) => i >= 0 && i < levels.length);
  for (const seed of levels.keys()) {
    if (settled[seed] !== FLAT) continue;
    const region = new Set([seed]);
    let darkVotes = 0;
    for (const cell of region) {
      for (const other of neighbours(cell)) {
        if (levels[other] === FLAT) region.add(other);
        else darkVotes += (levels[other] - mean[cell]) * Math.abs(levels[other] - mean[cell]);
      }
    }
    for (const cell of region) settled[cell] = darkVotes > 0 ? 255 : 0;
  }
  return settled;
}
