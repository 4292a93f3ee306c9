/** The kernels that read a line, in plain TypeScript. A line is an array of columns of 32 values. */

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const times = (length, make) => Array.from({ length }, (_, i) => make(i));

/** The mean of `valueAt` over a window at least one pixel wide. */
function windowMean(centre, step, valueAt) {
  const size = Math.max(step, 1), from = centre - size / 2, to = from + size;
  let sum = 0;
  for (let i = Math.floor(from); i < to; i++) {
    sum += valueAt(i) * (Math.min(i + 1, to) - Math.max(i, from));
  }
  return sum / size;
}

export function cutLine(plane, stride, left, tops, rowStep, columnStep, dark, columns) {
  const greyAt = (x, y) => plane[clamp(y, 0, plane.length / stride - 1) * stride + left + x];
  return times(columns, (column) =>
    times(32, (row) => {
      const grey = windowMean((column + 0.5) * columnStep, columnStep, (unbounded) => {
        const x = clamp(unbounded, 0, tops.length * 8 - 1);
        return windowMean(tops[x >> 3] + (row + 0.5) * rowStep, rowStep, (y) => greyAt(x, y));
      });
      return dark ? 255 - grey : grey;
    }));
}

function sortedBody(line, first, end) {
  return line
    .flatMap((column, x) =>
      column.filter((_, row) =>
        x >= first && x < end && row >= 6 && row < 26 && (row + x) % 2 === 0
      )
    )
    .sort((a, b) => a - b);
}

export function stretchContrast(line) {
  const papers = times(Math.ceil(line.length / 64) + 1, (knot) => {
    const first = Math.max(Math.min(knot * 64 - 32, line.length - 64), 0);
    const body = sortedBody(line, first, first + 64);
    return body[body.length >> 2];
  });
  const flat = line.map((column, x) => {
    const paper = papers[x >> 6] * (64 - x % 64) + papers[(x >> 6) + 1] * (x % 64) >> 6;
    return column.map((value) => Math.max(value - paper, 0));
  });
  const body = sortedBody(flat, 0, line.length);
  const contrast = Math.max(
    body[Math.floor(body.length * 99 / 100)],
    Math.floor(body.at(-1) * 3 / 5),
  );
  const full = Math.max(contrast, 1), gain = Math.floor(127 * 256 / full);
  return { contrast, line: flat.map((column) => column.map((v) => Math.min(v, full) * gain >> 8)) };
}

export function inkMasks(line, level) {
  return line.map((column) => column.reduce((mask, ink, row) => mask | +(ink > level) << row, 0));
}

/** `patches[x]` is the input under the kernel; each channel has its weights, scale, bias and skip. */
export function convolve(patches, channels, skip, wide) {
  const { fround } = Math;
  return patches.map((patch, x) =>
    channels.map(({ weights, scale, bias, skipScale }, channel) => {
      const sum = weights.reduce((sum, weight, i) => sum + weight * patch[i], 0);
      let value = fround(fround(fround(sum) * scale) + bias);
      if (skip) value = fround(value + fround(skip[x][channel] * skipScale));
      const nearestEven = fround(value + 12582912) - 12582912;
      return wide ? clamp(nearestEven, -32768, 32767) : clamp(nearestEven, 0, 127);
    })
  );
}

/** The six likeliest as pairs of class and probability. */
export function rankClasses(scores, reach, scale) {
  const best = Math.max(...scores);
  const weights = scores.map((score) =>
    score < best - reach ? 0 : Math.exp((score - best) / scale)
  );
  const total = weights.reduce((a, b) => a + b);
  return weights.map((weight, i) => weight ? [i, weight / total] : [0, 0])
    .sort((a, b) => b[1] - a[1]).slice(0, 6);
}
