/** A coarse map of where on a page text has been read, to tell what is left. */

import { enclosing, grown, type Rect } from "./geometry.ts";
import type { Strip } from "./layout/strips.ts";

/** In letter heights: fine enough to tell a line from the next. */
const CELL = 0.5;
/** In pixels: a finer grid would cost more than the page. */
const MIN_CELL = 4;
/** In text heights: descenders, accents and punctuation lie this far around a strip. */
const FRINGE = 0.3;

export class Cover {
  readonly #cell: number;
  readonly #bounds: Rect;
  readonly #columns: number;
  readonly #cells: Uint8Array;

  constructor(strips: readonly Strip[], letterHeight: number) {
    const areas = strips.map((strip) => grown(strip, FRINGE * strip.size, FRINGE * strip.size));
    this.#cell = Math.max(CELL * letterHeight, MIN_CELL);
    this.#bounds = enclosing(areas.length > 0 ? areas : [{ left: 0, top: 0, right: 0, bottom: 0 }]);
    this.#columns = this.#column(this.#bounds.right) + 1;
    this.#cells = new Uint8Array(this.#columns * (this.#row(this.#bounds.bottom) + 1));
    for (const { left, top, right, bottom } of areas) {
      for (let row = this.#row(top); row <= this.#row(bottom); row++) {
        const start = row * this.#columns;
        this.#cells.fill(1, start + this.#column(left), start + this.#column(right) + 1);
      }
    }
  }

  has(x: number, y: number): boolean {
    const column = this.#column(x);
    return column >= 0 && column < this.#columns &&
      this.#cells[this.#row(y) * this.#columns + column] === 1;
  }

  #column(x: number): number {
    return Math.floor((x - this.#bounds.left) / this.#cell);
  }

  #row(y: number): number {
    return Math.floor((y - this.#bounds.top) / this.#cell);
  }
}
