import type { Rect } from "./geometry.ts";

/** Finds the rectangles near a place, in time that does not grow with the size of the page. */
export class RectIndex<Item extends Rect> {
  private readonly cells = new Map<number, number[]>();
  private readonly lastSeen: Int32Array;
  private searches = 0;

  /** `cellHeight` is best about two lines of text. Items are filed by their present extent. */
  constructor(private readonly items: readonly Item[], private readonly cellHeight: number) {
    this.lastSeen = new Int32Array(items.length);
    items.forEach((item, index) => {
      for (const key of this.keys(item)) {
        const cell = this.cells.get(key);
        if (cell) cell.push(index);
        else this.cells.set(key, [index]);
      }
    });
  }

  /** The items that touch `area`. */
  within(area: Rect): Item[] {
    const found: Item[] = [], search = ++this.searches, keys = this.keys(area);
    for (let k = 0; k < keys.length; k++) {
      const cell = this.cells.get(keys[k]);
      for (let i = 0; cell && i < cell.length; i++) {
        if (this.lastSeen[cell[i]] === search) continue;
        this.lastSeen[cell[i]] = search;
        const item = this.items[cell[i]];
        if (
          item.left <= area.right && item.right >= area.left &&
          item.top <= area.bottom && item.bottom >= area.top
        ) found.push(item);
      }
    }
    return found;
  }

  private keys({ left, top, right, bottom }: Rect): number[] {
    const keys: number[] = [], height = this.cellHeight, width = 4 * height;
    for (let row = Math.floor(top / height); row * height <= bottom; row++) {
      for (let column = Math.floor(left / width); column * width <= right; column++) {
        keys.push(row * 8192 + column);
      }
    }
    return keys;
  }
}
