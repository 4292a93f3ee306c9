// The Huffman-coded scans of JPEG (ITU-T T.81, Annexes F and G), decoded into coefficients.

// A Huffman table maps the next bits to length << 8 | symbol, or to 0 where there is no code.
// Longer codes are all at the end of the code space; a second table covers them, at 16 bits.
const SHORT_BITS = 10, LONG_CODES: u32 = 8192;
const LONG_TABLE = 2 << SHORT_BITS, FIRST_LONG = LONG_TABLE + 2 * LONG_CODES;

/** Where each coefficient goes, in bytes. Followed by spare entries for runs that overshoot. */
const PLACES = memory.data(64 + 16);
const PREDICTIONS = memory.data(4 * 4, 16);

/** One block of a coding unit. Its place moves by a step with each unit across or down. */
@unmanaged
export class Slot {
  address: usize;
  stepAcross: usize;
  stepDown: usize;
  dcTable: usize;
  acTable: usize;
  component: usize;
}

let slots: usize = 0;
let slotsEnd: usize = 0;
let first = 0;
let last = 0;
let shift = 0;
let isProgressive = false;
let isRefining = false;
let restartInterval = 0;

let cursor: usize = 0;
let inputEnd: usize = 0;
/** The current restart interval, without its stuffing. Positions in it are in bits. */
let interval: usize = 0;
let position: u32 = 0;
let end: u32 = 0;
let unitsLeft = 0;
let emptyBlocks = 0;
let isBad = false;

export function places(): usize {
  return PLACES;
}

/** The marker that ended the data so far. */
export function inputCursor(): usize {
  return cursor;
}

/** Whether only the padding of a byte is left before that marker. */
export function isSpent(): bool {
  return end - position < 8;
}

/** Takes the bytes up to the next marker, and drops in place the zero that follows each 0xff. */
function openInterval(): void {
  const limit = inputEnd;
  let from = cursor, to = from;
  interval = from;
  while (from < limit) {
    const bytes = v128.load(from);
    const plain = <usize> ctz(i8x16.bitmask(i8x16.eq(bytes, i8x16.splat(-1))) | 0x10000);
    if (plain === 16) v128.store(to, bytes);
    else for (let i: usize = 0; i < plain; i++) store<u8>(to + i, load<u8>(from + i));
    from += plain;
    to += plain;
    if (plain === 16) continue;
    while (load<u8>(from, 1) === 0xff) from++;
    if (load<u8>(from, 1) !== 0) break;
    store<u8>(to++, 0xff);
    from += 2;
  }
  cursor = min(from, limit);
  end = <u32> (to - (from - cursor) - interval) << 3;
  position = emptyBlocks = 0;
  unitsLeft = restartInterval > 0 ? restartInterval : i32.MAX_VALUE;
  v128.store(PREDICTIONS, i32x4.splat(0));
}

export function setBand(progressive: bool, from: i32, to: i32, high: i32, low: i32): void {
  isProgressive = progressive;
  first = from;
  last = to;
  isRefining = high !== 0;
  shift = low;
}

/** The input is followed by zeros enough for one block. */
export function beginScan(from: usize, to: usize, unit: usize, count: usize, restart: i32): void {
  cursor = from;
  inputEnd = to;
  slots = unit;
  slotsEnd = unit + count * offsetof<Slot>();
  restartInterval = restart;
  isBad = false;
  openInterval();
}

/** The next 57 bits or more, from the top. */
function peek(at: u32): u64 {
  return bswap<u64>(load<u64>(interval + (at >> 3))) << (at & 7);
}

function lookUp(table: usize, bits: u64): u32 {
  let entry = <u32> load<u16>(table + (<u32> (bits >> (64 - SHORT_BITS)) << 1));
  if (entry === 0) {
    const index = min(<u32> (bits >> 48) - load<u16>(table, FIRST_LONG), LONG_CODES - 1);
    entry = load<u16>(table + (index << 1), LONG_TABLE);
    if (entry === 0) isBad = true;
  }
  return entry;
}

/** The top `count` bits, of which there may be none. */
function topBits(bits: u64, count: u32): i32 {
  return <i32> (bits >> 1 >> (63 - count));
}

/** A coefficient of `size` bits. A leading 0 marks it as negative. */
function signed(bits: u64, size: u32): i32 {
  return topBits(bits, size) + (<i32> (<i64> ~bits >> 63) & (1 - (1 << size)));
}

function readBit(): bool {
  const at = position++;
  return (load<u8>(interval + (at >> 3)) << (at & 7) & 0x80) !== 0;
}

function decodeDc(block: usize, slot: Slot): void {
  const bits = peek(position), entry = lookUp(slot.dcTable, bits), size = entry & 15;
  const prediction = PREDICTIONS + (slot.component << 2);
  const value = load<i32>(prediction) + signed(bits << (entry >> 8), size);
  position += (entry >> 8) + size;
  store<i32>(prediction, value);
  store<i16>(block, value << shift);
}

function decodeAc(block: usize, table: usize): void {
  const stop = last, scale = shift;
  let at = position, bits = peek(at), reloadAt = at + 26;
  for (let k = max(first, 1); k <= stop; k++) {
    if (at > reloadAt) {
      bits = peek(at);
      reloadAt = at + 26;
    }
    const entry = lookUp(table, bits), length = entry >> 8, size = entry & 15;
    const run = entry >> 4 & 15, value = bits << length;
    at += length + size;
    bits = value << size;
    k += run;
    if (size !== 0) store<i16>(block + load<u8>(PLACES + k), signed(value, size) << scale);
    else if (run !== 15) {
      if (isProgressive) {
        emptyBlocks = (1 << run) + topBits(value, run) - 1;
        at += run;
      }
      break;
    }
  }
  position = at;
}

/** Adds a bit to each coefficient that is already known, up to the zero after `zeros` others. */
function refineUntil(block: usize, k: i32, zeros: i32): i32 {
  for (; k <= last; k++) {
    const at = block + load<u8>(PLACES + k), value = <i32> load<i16>(at);
    if (value !== 0) store<i16>(at, value + ((value >> 31 | 1) * <i32> readBit() << shift));
    else if (zeros-- === 0) break;
  }
  return k;
}

function isBlank(block: usize): bool {
  let any = i16x8.replace_lane(v128.load(block), 0, 0);
  for (let i = 16; i < 128; i += 16) any = v128.or(any, v128.load(block + i));
  return !v128.any_true(any);
}

function refineAc(block: usize, table: usize): void {
  let k = first;
  for (; emptyBlocks === 0 && k <= last; k++) {
    const bits = peek(position), entry = lookUp(table, bits), run = entry >> 4 & 15;
    position += entry >> 8;
    if ((entry & 15) === 0 && run !== 15) {
      emptyBlocks = (1 << run) + topBits(bits << (entry >> 8), run);
      position += run;
      break;
    }
    const value = (entry & 15) === 0 ? 0 : (readBit() ? 1 : -1) << shift;
    k = refineUntil(block, k, run);
    if (k <= last) store<i16>(block + load<u8>(PLACES + k), value);
  }
  if (emptyBlocks === 0) return;
  emptyBlocks--;
  if (!isBlank(block)) refineUntil(block, k, 64);
}

/** Decodes a row of coding units. False if the data is bad or runs out. */
export function decodeUnits(row: usize, count: usize): bool {
  for (let unit: usize = 0; unit < count; unit++) {
    if (unitsLeft === 0) {
      if ((load<u16>(cursor) & 0xf8ff) !== 0xd0ff) return false;
      cursor += 2;
      openInterval();
    }
    unitsLeft--;
    for (let at = slots; at < slotsEnd; at += offsetof<Slot>()) {
      const slot = changetype<Slot>(at);
      const block = slot.address + unit * slot.stepAcross + row * slot.stepDown;
      if (isRefining) {
        if (first > 0) refineAc(block, slot.acTable);
        else store<i16>(block, load<i16>(block) | <i16> readBit() << <i16> shift);
      } else {
        if (first === 0) decodeDc(block, slot);
        if (emptyBlocks > 0) emptyBlocks--;
        else if (last > 0) decodeAc(block, slot.acTable);
      }
      if (isBad || position > end) return false;
    }
  }
  return true;
}
