/** The constants of ITU-T T.81 that decoding and encoding share. */

export const MARKER = {
  baseline: 0xc0,
  extended: 0xc1,
  progressive: 0xc2,
  huffmanTables: 0xc4,
  firstRestart: 0xd0,
  startOfImage: 0xd8,
  endOfImage: 0xd9,
  startOfScan: 0xda,
  quantisationTables: 0xdb,
  numberOfLines: 0xdc,
  restartInterval: 0xdd,
  jfif: 0xe0,
  exif: 0xe1,
  iccProfile: 0xe2,
  adobe: 0xee,
} as const;

/** For each coefficient in the order of the file, its place in a block's rows. */
export const ZIGZAG: Uint8Array = Uint8Array.fromHex(
  "000108100902030a11182019120b04050c131a21283029221b140d06070e151c" +
    "232a313839322b241d160f171e252c333a3b342d261f272e353c3d362f373e3f",
);

/** The factor that the fast DCT of Arai, Agui and Nakajima leaves on a place in a block. */
export function dctScale(place: number): number {
  const scale = (k: number): number => k === 0 ? 1 : Math.SQRT2 * Math.cos(k * Math.PI / 16);
  return scale(place >> 3) * scale(place & 7);
}

/** An AC table's 16-bit codes go to all remaining symbols, in order. */
function acTable(countsAndSymbols: string): Uint8Array {
  const table = [...Uint8Array.fromHex(countsAndSymbols)];
  for (let symbol = 0; symbol < 256; symbol++) {
    const size = symbol & 15;
    if (size >= 1 && size <= 10 && !table.includes(symbol, 16)) table.push(symbol);
  }
  return Uint8Array.from(table);
}

/**
 * The example Huffman tables of Annex K by their class and number, as a file states them: the
 * number of codes of each length from 1 to 16, then the symbols.
 */
export function standardHuffmanTables(): Map<number, Uint8Array> {
  const dcSymbols = "000102030405060708090a0b";
  const lumaAc = "0002010303020403050504040000017d" +
    "01020300041105122131410613516107227114328191a1082342b1c11552d1f02433627282";
  const chromaAc = "00020102040403040705040400010277" +
    "000102031104052131061241510761711322328108144291a1b1c109233352f0156272d10a162434e125f1";
  return new Map([
    [0x00, Uint8Array.fromHex("00010501010101010100000000000000" + dcSymbols)],
    [0x01, Uint8Array.fromHex("00030101010101010101010000000000" + dcSymbols)],
    [0x10, acTable(lumaAc)],
    [0x11, acTable(chromaAc)],
  ]);
}

/** Visits the codes of a Huffman table in ascending order. */
export function forEachCode(
  table: Uint8Array,
  visit: (symbol: number, code: number, length: number) => void,
): void {
  for (let length = 1, code = 0, at = 16; length <= 16; length++, code *= 2) {
    for (let i = 0; i < table[length - 1]; i++) visit(table[at++], code++, length);
  }
}
