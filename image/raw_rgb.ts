/** Headerless 8-bit RGB, in the layouts that frame grabbers and scanners dump it in. */

export const COLOUR_ORDERS = ["rgb", "rbg", "grb", "gbr", "brg", "bgr"] as const;

export interface RawLayout {
  readonly width: number;
  /** Bytes before the first row. */
  readonly headerSkip: number;
  /** Bytes after each row, or after each colour's row if the layout is planar. */
  readonly rowSkip: number;
  /** The order in which the colours are stored. */
  readonly order: typeof COLOUR_ORDERS[number];
  /** A row holds all of one colour, then all of the next, in place of whole pixels. */
  readonly planar: boolean;
  /** Gives this colour in all three channels, which makes the picture grey. */
  readonly only?: "r" | "g" | "b";
}

/** Fills some of the buffer and returns how much, or null at the end. */
type Source = (buffer: Uint8Array) => number | null;

export class RawReader {
  readonly #buffer = new Uint8Array(1 << 16);
  readonly #stored: Uint8Array;
  #unread = this.#buffer.subarray(0, 0);
  #toSkip: number;
  #ended = false;

  constructor(private readonly source: Source, private readonly layout: RawLayout) {
    this.#stored = new Uint8Array(3 * layout.width);
    this.#toSkip = layout.headerSkip;
  }

  /** Reads the next row as red, green, blue. If the input ends, the rest is 0 and this is false. */
  readRow(rgb: Uint8Array): boolean {
    const { width, order, planar, only, rowSkip } = this.layout;
    const isInOrder = order === "rgb" && !planar && !only, stored = isInOrder ? rgb : this.#stored;
    const partLength = planar ? width : 3 * width, step = planar ? 1 : 3;
    for (let at = 0; at < 3 * width; at += partLength) {
      this.#fill(stored.subarray(at, at + partLength));
      this.#toSkip = rowSkip;
      this.#fill(stored.subarray(0, 0));
    }
    for (let channel = 0; channel < 3 && !isInOrder; channel++) {
      let from = order.indexOf(only ?? "rgb"[channel]) * (planar ? width : 1);
      for (let to = channel; to < 3 * width; to += 3, from += step) rgb[to] = stored[from];
    }
    return !this.#ended;
  }

  /** Passes over the bytes that are to be skipped, and then fills the target. */
  #fill(target: Uint8Array): void {
    let filled = 0;
    while ((filled < target.length || this.#toSkip > 0) && !this.#ended) {
      if (this.#unread.length === 0) {
        const count = this.source(this.#buffer);
        this.#ended = count === null;
        this.#unread = this.#buffer.subarray(0, count ?? 0);
      }
      const skipped = Math.min(this.#toSkip, this.#unread.length);
      const piece = this.#unread.subarray(skipped, skipped + target.length - filled);
      target.set(piece, filled);
      filled += piece.length;
      this.#toSkip -= skipped;
      this.#unread = this.#unread.subarray(skipped + piece.length);
    }
    target.fill(0, filled);
  }
}
