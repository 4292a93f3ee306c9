// Deflate (RFC 1951) that can stop after any symbol, so that its output stays in the cache.

const TABLE_BITS = 11;
const TABLE_MASK: u32 = (1 << TABLE_BITS) - 1;

// A Huffman code is a table of entries by the next bits, then the number of codes of each length,
// then the entries in the order of their codes. The last two serve codes too long for the table.
const COUNTS = 4 << TABLE_BITS, SORTED = COUNTS + 16 * 4, CODE_SIZE = SORTED + 288 * 4;
const LITERALS = memory.data(CODE_SIZE, 16), DISTANCES = memory.data(CODE_SIZE, 16);

// An entry is value << 16 | extra bits << 8 | kind | code length. Zero stands for no code.
const LITERAL: u32 = 0x10, COPY: u32 = 0x20, END_OF_BLOCK: u32 = 0x40;

const LENGTHS = memory.data(320 + 138), NEXT_SLOT = memory.data(16 * 4, 4);
const LENGTH_ORDER = memory.data<u8>(
  [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15],
);
/** For each distance under 16, the lanes that repeat so many bytes across a vector. */
const REPEATS = memory.data(16 * 16, 16);

let position: u64 = 0;
let end: u64 = 0;
let inCodedBlock = false;
let storedLeft: u32 = 0;
let isLastBlock = false;

export function beginInflate(data: usize, length: usize): void {
  position = <u64> data << 3;
  end = <u64> (data + length) << 3;
  inCodedBlock = isLastBlock = false;
  storedLeft = 0;
  for (let i = 16; i < 256; i++) store<u8>(REPEATS + i, (i & 15) % (i >> 4));
}

/** The next 57 bits or more, from the bottom. */
function peek(at: u64): u64 {
  return load<u64>(<usize> (at >> 3)) >> (at & 7);
}

function readBits(count: u32): u32 {
  const bits = <u32> peek(position) & ((1 << count) - 1);
  position += count;
  return bits;
}

function entryOf(code: usize, symbol: u32): u32 {
  if (code === DISTANCES) {
    if (symbol < 4) return (symbol + 1) << 16 | COPY;
    const extra = (symbol >> 1) - 1;
    return symbol < 30 ? (((2 | symbol & 1) << extra) + 1) << 16 | extra << 8 | COPY : 0;
  }
  if (symbol <= 256) return symbol === 256 ? END_OF_BLOCK : symbol << 16 | LITERAL;
  if (symbol >= 285) return symbol === 285 ? 258 << 16 | COPY : 0;
  const index = symbol - 257;
  if (index < 8) return (index + 3) << 16 | COPY;
  const extra = (index >> 2) - 1;
  return (((4 | index & 3) << extra) + 3) << 16 | extra << 8 | COPY;
}

/** False if there are more codes than their lengths allow. */
function buildCode(code: usize, lengths: usize, count: u32): bool {
  memory.fill(code + COUNTS, 0, 16 * 4);
  for (let i: u32 = 0; i < count; i++) {
    const at = code + (<u32> load<u8>(lengths + i) << 2);
    store<u32>(at, load<u32>(at, COUNTS) + 1, COUNTS);
  }
  for (let length = 1, slot = 0, free = 1; length < 16; length++) {
    const used = load<i32>(code + (length << 2), COUNTS);
    store<u32>(NEXT_SLOT + (length << 2), slot);
    slot += used;
    if ((free = 2 * free - used) < 0) return false;
  }
  for (let symbol: u32 = 0; symbol < count; symbol++) {
    const length = <u32> load<u8>(lengths + symbol);
    if (length === 0) continue;
    const slot = load<u32>(NEXT_SLOT + (length << 2));
    store<u32>(NEXT_SLOT + (length << 2), slot + 1);
    store<u32>(code + (slot << 2), entryOf(code, symbol) | length, SORTED);
  }
  // The table doubles with each length. Codes arrive lowest bit first, so they count up in reverse.
  store<u32>(code, 0);
  for (let length = 1, slot = 0, reversed = 0; length <= TABLE_BITS; length++) {
    memory.copy(code + (2 << length), code, 2 << length);
    for (let left = load<u32>(code + (length << 2), COUNTS); left > 0; left--) {
      store<u32>(code + (reversed << 2), load<u32>(code + (slot++ << 2), SORTED));
      const carry = 1 << (31 - clz(reversed ^ ((1 << length) - 1)));
      reversed = reversed & (carry - 1) | carry;
    }
  }
  return true;
}

function findLongCode(code: usize, bits: u32): u32 {
  for (let length = 1, rank: u32 = 0, slot: u32 = 0; length < 16; length++, bits >>= 1) {
    const count = load<u32>(code + (length << 2), COUNTS);
    rank = rank << 1 | bits & 1;
    if (rank < count) return load<u32>(code + ((slot + rank) << 2), SORTED);
    rank -= count;
    slot += count;
  }
  return 0;
}

function lookUp(code: usize, bits: u64): u32 {
  return load<u32>(code + ((<u32> bits & TABLE_MASK) << 2));
}

function readCodes(): bool {
  const literalCount = readBits(5) + 257, distanceCount = readBits(5) + 1;
  const lengthCount = readBits(4) + 4, total = literalCount + distanceCount;
  memory.fill(LENGTHS, 0, 19);
  for (let i: u32 = 0; i < lengthCount; i++) {
    store<u8>(LENGTHS + load<u8>(LENGTH_ORDER + i), readBits(3));
  }
  if (!buildCode(LITERALS, LENGTHS, 19)) return false;
  for (let i: u32 = 0; i < total;) {
    const entry = lookUp(LITERALS, peek(position)), symbol = entry >> 16;
    position += entry & 15;
    if (entry === 0 || position > end || (symbol === 16 && i === 0)) return false;
    if (symbol < 16) store<u8>(LENGTHS + i++, symbol);
    else {
      const repeats = symbol === 18 ? readBits(7) + 11 : readBits(symbol - 14) + 3;
      memory.fill(LENGTHS + i, symbol === 16 ? load<u8>(LENGTHS + i - 1) : 0, repeats);
      if ((i += repeats) > total) return false;
    }
  }
  return buildCode(LITERALS, LENGTHS, literalCount) &&
    buildCode(DISTANCES, LENGTHS + literalCount, distanceCount);
}

function readBlockHeader(): bool {
  isLastBlock = readBits(1) !== 0;
  const type = readBits(2);
  inCodedBlock = type !== 0;
  if (type === 0) {
    position = (position + 7) & ~7;
    storedLeft = readBits(16);
    return (storedLeft ^ readBits(16)) === 0xffff && position + (storedLeft << 3) <= end;
  }
  if (type !== 1) return type === 2 && readCodes();
  for (let i = 0; i < 320; i++) {
    store<u8>(LENGTHS + i, i < 144 ? 8 : i < 256 ? 9 : i < 280 ? 7 : i < 288 ? 8 : 5);
  }
  return buildCode(LITERALS, LENGTHS, 288) && buildCode(DISTANCES, LENGTHS + 288, 32);
}

/** Writes up to 31 bytes more than `length`. */
function copyMatch(to: usize, distance: u32, length: u32): void {
  const stop = to + length;
  if (distance >= 16) {
    do {
      v128.store(to, v128.load(to - distance));
      v128.store(to, v128.load(to - distance + 16), 16);
    } while ((to += 32) < stop);
  } else {
    const lanes = REPEATS + (distance << 4);
    const pattern = i8x16.swizzle(v128.load(to - distance), v128.load(lanes));
    const step = 15 - <u32> load<u8>(lanes, 15);
    do v128.store(to, pattern); while ((to += step) < stop);
  }
}

function inflateCoded(window: usize, to: usize, until: usize): usize {
  const last = end;
  let at = position;
  while (to < until && at <= last) {
    let bits = peek(at), entry = lookUp(LITERALS, bits);
    if (entry & LITERAL) {
      // Four literals from the table fit in one peek.
      const stop = to + 4;
      do {
        store<u8>(to++, entry >> 16);
        at += entry & 15;
        entry = lookUp(LITERALS, bits >>= entry & 15);
      } while (entry & LITERAL && to < stop);
      if (entry & LITERAL) continue;
      bits = peek(at);
    }
    if (entry === 0) entry = findLongCode(LITERALS, <u32> bits);
    at += entry & 15;
    if (!(entry & COPY)) {
      if (entry & LITERAL) {
        store<u8>(to++, entry >> 16);
        continue;
      }
      if (!(entry & END_OF_BLOCK)) return 0;
      inCodedBlock = false;
      break;
    }
    bits >>= entry & 15;
    let extra = entry >> 8 & 15;
    const length = (entry >> 16) + (<u32> bits & ((1 << extra) - 1));
    at += extra;
    entry = lookUp(DISTANCES, bits >>= extra);
    if (entry === 0) entry = findLongCode(DISTANCES, <u32> bits);
    extra = entry >> 8 & 15;
    const distance = (entry >> 16) + (<u32> (bits >> (entry & 15)) & ((1 << extra) - 1));
    at += (entry & 15) + extra;
    if (distance - 1 >= to - window) return 0;
    copyMatch(to, distance, length);
    to += length;
  }
  position = at;
  return at <= last ? to : 0;
}

/**
 * Appends at `to` until `until` is reached, and may pass it by 300 bytes. Earlier output starts at
 * `window`. Returns the new end of the output, or 0 if the data is bad or runs out.
 */
export function inflate(window: usize, to: usize, until: usize): usize {
  while (to !== 0 && to < until) {
    if (inCodedBlock) to = inflateCoded(window, to, until);
    else if (storedLeft > 0) {
      const count = min(storedLeft, <u32> (until - to));
      memory.copy(to, <usize> (position >> 3), count);
      position += count << 3;
      storedLeft -= count;
      to += count;
    } else if (isLastBlock || !readBlockHeader() || position > end) return 0;
  }
  return to;
}
