/** Rectangles and affine maps. Y grows downwards. */

import type { Point } from "./page.ts";

export interface Rect {
  left: number;
  top: number;
  right: number;
  bottom: number;
}

export function widthOf({ left, right }: Rect): number {
  return right - left;
}

export function heightOf({ top, bottom }: Rect): number {
  return bottom - top;
}

export function areaOf(rect: Rect): number {
  return widthOf(rect) * heightOf(rect);
}

export function middleOf({ left, top, right, bottom }: Rect): Point {
  return { x: (left + right) / 2, y: (top + bottom) / 2 };
}

export function contains(rect: Rect, { x, y }: Point): boolean {
  return x >= rect.left && x <= rect.right && y >= rect.top && y <= rect.bottom;
}

/** The larger of two positive numbers over the smaller. */
export function ratioOf(a: number, b: number): number {
  return a > b ? a / b : b / a;
}

/** Negative for a gap. */
export function overlapX(a: Rect, b: Rect): number {
  return Math.min(a.right, b.right) - Math.max(a.left, b.left);
}

/** Negative for a gap. */
export function overlapY(a: Rect, b: Rect): number {
  return Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top);
}

export function extend(rect: Rect, by: Rect): void {
  if (by.left < rect.left) rect.left = by.left;
  if (by.top < rect.top) rect.top = by.top;
  if (by.right > rect.right) rect.right = by.right;
  if (by.bottom > rect.bottom) rect.bottom = by.bottom;
}

export function enclosing(rects: readonly Rect[]): Rect {
  const { left, top, right, bottom } = rects[0];
  const all = { left, top, right, bottom };
  for (let i = 1; i < rects.length; i++) extend(all, rects[i]);
  return all;
}

/** To a pixel. Sorting numbers is many times as fast as sorting by a function. */
export function fromLeft<Item extends Rect>(items: readonly Item[]): Item[] {
  const { length } = items, keys = new Float64Array(length), sorted = items.slice();
  for (let i = 0; i < length; i++) keys[i] = Math.floor(items[i].left) * length + i;
  keys.sort();
  for (let i = 0; i < length; i++) sorted[i] = items[(keys[i] % length + length) % length | 0];
  return sorted;
}

export function grown({ left, top, right, bottom }: Rect, x: number, y: number): Rect {
  return { left: left - x, top: top - y, right: right + x, bottom: bottom + y };
}

/** What two rectangles share. It has no area, or a negative one, if they do not overlap. */
export function clipped(rect: Rect, to: Rect): Rect {
  return {
    left: Math.max(rect.left, to.left),
    top: Math.max(rect.top, to.top),
    right: Math.min(rect.right, to.right),
    bottom: Math.min(rect.bottom, to.bottom),
  };
}

/** Takes (x, y) to (xx x + xy y + dx, yx x + yy y + dy). */
export class Affine {
  constructor(
    readonly xx: number,
    readonly xy: number,
    readonly yx: number,
    readonly yy: number,
    readonly dx = 0,
    readonly dy = 0,
  ) {}

  static translation(x: number, y: number): Affine {
    return new Affine(1, 0, 0, 1, x, y);
  }

  static scaling(x: number, y = x): Affine {
    return new Affine(x, 0, 0, y);
  }

  /** Clockwise about the origin. Quarter turns are exact. */
  static rotation(degrees: number): Affine {
    const exact = degrees % 90 === 0 ? Math.round : (value: number): number => value;
    const radians = degrees * Math.PI / 180;
    const cos = exact(Math.cos(radians)), sin = exact(Math.sin(radians));
    return new Affine(cos, -sin, sin, cos);
  }

  /** This map, then `next`. */
  followedBy(next: Affine): Affine {
    const origin = next.point(this.dx, this.dy);
    return new Affine(
      next.xx * this.xx + next.xy * this.yx,
      next.xx * this.xy + next.xy * this.yy,
      next.yx * this.xx + next.yy * this.yx,
      next.yx * this.xy + next.yy * this.yy,
      origin.x,
      origin.y,
    );
  }

  inverse(): Affine {
    const { xx, xy, yx, yy } = this;
    const area = xx * yy - xy * yx;
    return Affine.translation(-this.dx, -this.dy)
      .followedBy(new Affine(yy / area, -xy / area, -yx / area, xx / area));
  }

  point(x: number, y: number): Point {
    return { x: this.xx * x + this.xy * y + this.dx, y: this.yx * x + this.yy * y + this.dy };
  }

  /** The upright rectangle around the image of `rect`. */
  bounds({ left, top, right, bottom }: Rect): Rect {
    const { x, y } = this.point((left + right) / 2, (top + bottom) / 2);
    const across = (Math.abs(this.xx) * (right - left) + Math.abs(this.xy) * (bottom - top)) / 2;
    const down = (Math.abs(this.yx) * (right - left) + Math.abs(this.yy) * (bottom - top)) / 2;
    return { left: x - across, top: y - down, right: x + across, bottom: y + down };
  }
}
