/** A table of hashed n-grams with back-off, in the file that docs/model.md describes. */

/** The head of the file. */
// deno-fmt-ignore
@unmanaged
export class NGrams {
  magic!: u32;
  version!: u32;
  order!: i32;
  slotBits!: i32;
  /** Steps of cost to a natural-log unit. */
  costScale!: i32;
}

/** A text as a list, from its last character backwards. */
// deno-fmt-ignore
@unmanaged
export class History {
  before!: History | null;
  /** The last character, as the table knows it. */
  symbol!: i32;
}

// @inline
function mix(hash: u32, symbol: u32): u32 {
  return (hash ^ hash >>> 15 ^ symbol) * 0x9e3779b1 + 1;
}

/** The entry for a hash: a check, a backoff cost and a cost, in 16, 8 and 8 bits; or 0. */
function find(grams: NGrams, hash: u32): u32 {
  const slots = changetype<usize>(grams) + offsetof<NGrams>();
  const check = (hash ^ hash >>> 16) * 0x85ebca6b >>> 16 | 1, mask: u32 = (1 << grams.slotBits) - 1;
  let slot = hash >>> 32 - grams.slotBits, entry = load<u32>(slots + slot * 4);
  while (entry !== 0 && entry >>> 16 !== check) entry = load<u32>(slots + (++slot & mask) * 4);
  return entry;
}

/** The symbol of a class, from the list after the table. */
export function symbolOf(grams: NGrams, index: i32): i32 {
  return load<u8>(changetype<usize>(grams) + offsetof<NGrams>() + (4 << grams.slotBits) + index);
}

/** The negative log of the chance of the symbol `next` after `history`. */
export function gramCost(grams: NGrams, history: History | null, next: i32): f64 {
  let gram = mix(0, next), context: u32 = 0, steps = find(grams, gram) & 255;
  if (steps === 0) steps = 255;
  let past = history, length = 1;
  while (past && length++ < grams.order) {
    gram = mix(gram, past.symbol);
    context = mix(context, past.symbol);
    const entry = find(grams, gram);
    steps = entry ? entry & 255 : steps + (find(grams, context) >> 8 & 255);
    past = past.before;
  }
  return <f64> steps / grams.costScale;
}
