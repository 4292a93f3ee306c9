// CCITT Group 3 and Group 4 decoding. A row is the list of places where its colour changes,
// starting from white. The names a0 to b2 are those of ITU-T T.4.

const TABLE_BITS = 13;
/** White, then black. By the next bits: the run, shifted left by 4, and the code's length. */
const RUN_TABLES = memory.data(4 << TABLE_BITS, 16);

let input: usize = 0;
let position: u32 = 0;
let end: u32 = 0;
let width: i32 = 0;
let above: usize = 0;
let current: usize = 0;
let words: usize = 0;

export function runTables(): usize {
  return RUN_TABLES;
}

/** `scratch` holds 24 * (width + 8) zero bytes. */
export function begin(data: usize, length: u32, rowWidth: i32, scratch: usize): void {
  input = data;
  position = 0;
  end = length << 3;
  width = rowWidth;
  above = scratch;
  current = scratch + 8 * (width + 8);
  words = scratch + 16 * (width + 8);
  v128.store(above, i32x4.splat(width));
}

/** The next 25 bits or more, from the top. */
function peek(at: u32): u32 {
  return bswap<u32>(load<u32>(input + (at >> 3))) << (at & 7);
}

/** Negative on a code that does not exist, as the zeros after the input are. */
function readRun(colour: i32): i32 {
  const table = RUN_TABLES + (colour << (TABLE_BITS + 1));
  for (let total = 0; total <= width;) {
    const entry = <i32> load<u16>(table + (peek(position) >> (32 - TABLE_BITS) << 1));
    if (entry === 0) break;
    position += entry & 15;
    total += entry >> 4;
    if (entry >> 4 < 64) return total;
  }
  return -1;
}

/** Paints the changes as bits, and makes them the row above. */
function finishRow(count: i32, to: usize): void {
  const changes = current, bits = words;
  v128.store(changes + (count << 2), i32x4.splat(width));
  // Each change flips the rest of its word, and a word that ends black flips all of the next.
  for (let i = 0; i < count + (count & 1); i++) {
    const x = load<u32>(changes + (i << 2)), at = bits + (x >> 6 << 3);
    store<u64>(at, load<u64>(at) ^ (<u64> -1 >> (x & 63)));
  }
  let carry: u64 = 0;
  for (let i = 0; i <= width >> 3; i += 8) {
    const word = load<u64>(bits + i) ^ carry;
    store<u64>(bits + i, 0);
    store<u64>(to + i, bswap<u64>(word));
    carry = 0 - (word & 1);
  }
  current = above;
  above = changes;
}

/** Decodes a row of runs. A bad row is painted as far as it went, and the result is false. */
export function decodeRuns(to: usize): bool {
  let x = 0, count = 0;
  while (x < width && count < 2 * width) {
    const run = readRun(count & 1);
    if (run < 0) break;
    x += run;
    store<i32>(current + (count++ << 2), min(x, width));
  }
  finishRow(x < width ? count & ~1 : count, to);
  return x === width && position <= end;
}

/** Decodes a row that is coded against the one above. Fails as `decodeRuns` does. */
export function decodeDifferences(to: usize): bool {
  const reference = above, changes = current, limit = width;
  let a0 = -1, count = 0, b = 0, at = position;
  while (a0 < limit && count < 2 * limit + 2) {
    while (load<i32>(reference + (b << 2)) <= a0) b += 2;
    const bits = peek(at), zeros = <i32> clz(bits);
    if (zeros === 2) {
      position = at + 3;
      const first = readRun(count & 1), second = first < 0 ? -1 : readRun(~count & 1);
      at = position;
      if (second < 0) break;
      const a1 = max(a0, 0) + first;
      a0 = a1 + second;
      store<i32>(changes + (count++ << 2), min(a1, limit));
      store<i32>(changes + (count++ << 2), min(a0, limit));
    } else if (zeros === 3) {
      at += 4;
      a0 = load<i32>(reference + (b << 2), 4);
    } else {
      if (zeros > 5) break;
      // Vertical mode. By the number of zeros, in nibbles: the distance and the code's length.
      const distance = 0x320010 >> (zeros << 2) & 15, length = 0x760031 >> (zeros << 2) & 15;
      const isRight = bits >> (32 - length) & 1;
      const a1 = load<i32>(reference + (b << 2)) + select(distance, -distance, isRight);
      if (a1 < max(a0, 0)) break;
      at += length;
      a0 = a1;
      store<i32>(changes + (count++ << 2), min(a1, limit));
      b = abs(b - 1);
    }
  }
  position = at;
  finishRow(a0 < limit ? count & ~1 : count, to);
  return a0 >= limit && position <= end;
}

/** Whether an end-of-line code, or the padding before one, comes next. */
export function isAtEndOfLine(): bool {
  return position < end && peek(position) >> 21 === 0;
}

/** Whether the code that ends a Group 4 page comes next. Mere zeros do not count. */
export function isAtEndOfPage(): bool {
  return position < end && peek(position) >> 20 === 1;
}

/** Moves past the next end-of-line code, or to the end of the input. */
export function skipEndOfLine(): void {
  while (position < end && !isAtEndOfLine()) position++;
  while (position < end && !readBit());
}

export function readBit(): bool {
  return position < end && peek(position++) >> 31 !== 0;
}

export function alignToByte(): void {
  position = (position + 7) & ~7;
}
