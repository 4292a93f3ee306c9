/** A grid over rectangles. Cells are wider than tall, as lines of text are. */

import type { Rect } from "./geometry.ts";

const CELL_ASPECT = 4;
/** In letter heights: about two lines of text. */
const CELL_HEIGHT = 3;
/** Cells this far apart in a row share a key, which costs time and does no other harm. */
const KEYS_PER_ROW = 8192;

/** Finds the rectangles near a place, in time that does not grow with the size of the page. */
export class RectIndex<Item extends Rect> {
  readonly #cells = new Map<number, number[]>();
  readonly #items: Item[] = [];
  readonly #lastSeen: number[] = [];
  readonly #cellHeight: number;
  #searches = 0;

  constructor(items: Iterable<Item>, letterHeight: number) {
    this.#cellHeight = CELL_HEIGHT * letterHeight;
    for (const item of items) this.add(item);
  }

  /** An item is filed by its present extent. */
  add(item: Item): void {
    const index = this.#items.push(item) - 1;
    this.#lastSeen.push(0);
    const height = this.#cellHeight, width = CELL_ASPECT * height;
    for (let row = Math.floor(item.top / height) | 0; row * height <= item.bottom; row++) {
      for (let column = Math.floor(item.left / width) | 0; column * width <= item.right; column++) {
        const key = row * KEYS_PER_ROW + column, cell = this.#cells.get(key);
        if (cell) cell.push(index);
        else this.#cells.set(key, [index]);
      }
    }
  }

  /** The items that touch `area`. */
  within({ left, top, right, bottom }: Rect): Item[] {
    const found: Item[] = [], search = ++this.#searches;
    if (this.#items.length === 0) return found;
    const height = this.#cellHeight, width = CELL_ASPECT * height;
    for (let row = Math.floor(top / height) | 0; row * height <= bottom; row++) {
      for (let column = Math.floor(left / width) | 0; column * width <= right; column++) {
        const cell = this.#cells.get(row * KEYS_PER_ROW + column);
        for (let i = 0; cell && i < cell.length; i++) {
          if (this.#lastSeen[cell[i]] === search) continue;
          this.#lastSeen[cell[i]] = search;
          const item = this.#items[cell[i]];
          if (
            item.left <= right && item.right >= left && item.top <= bottom && item.bottom >= top
          ) {
            found.push(item);
          }
        }
      }
    }
    return found;
  }
}
