/** A stack of pictures as sheets in a feeder. */

import { bytesPerRow } from "../../image/raster.ts";
import { rotate } from "../../image/transform.ts";
import { type Picture, picturesOf, type Stack } from "./stack.ts";

export interface Side {
  readonly picture: Picture;
  /** Counted from 1. */
  readonly sheet: number;
}

export interface Loading {
  readonly firstSheet: number;
  /** Pictures pair up as front and back. A last one left over gets a blank back. */
  readonly duplex: boolean;
}

function blankLike(picture: Picture): Picture {
  const { raster } = picture;
  const data = new Uint8Array(bytesPerRow(raster) * raster.height).fill(
    raster.depth === 1 ? 0 : 255,
  );
  return { ...picture, raster: { ...raster, data } };
}

export class Feeder {
  readonly #pictures: AsyncGenerator<Picture, undefined>;
  /** Pictures taken from `#pictures` so far, and the last of them. */
  #decoded = 0;
  #latest?: Promise<Picture | undefined>;
  /** The index of the picture on top. */
  #top: number;
  readonly #sides: number;

  constructor(stack: Stack, { firstSheet, duplex }: Loading) {
    this.#pictures = picturesOf(stack, { frees: true });
    this.#sides = duplex ? 2 : 1;
    this.#top = (firstSheet - 1) * this.#sides;
  }

  /** The side that is scanned next, or undefined if the feeder is empty. */
  async peek(turnBacks: boolean): Promise<Side | undefined> {
    const top = this.#top, isBack = top % this.#sides === 1;
    for (; this.#decoded <= top; this.#decoded++) {
      this.#latest = this.#next(this.#latest, this.#decoded % this.#sides === 1);
    }
    const picture = await this.#latest;
    if (!picture) return undefined;
    const raster = isBack && turnBacks ? rotate(picture.raster, 2) : picture.raster;
    return { picture: { ...picture, raster }, sheet: Math.floor(top / this.#sides) + 1 };
  }

  /** Moves on, once a side has been scanned to its end. */
  advance(): void {
    this.#top++;
  }

  async #next(
    before: Promise<Picture | undefined> | undefined,
    isBack: boolean,
  ): Promise<Picture | undefined> {
    const previous = await before;
    const { value } = await this.#pictures.next();
    return value ?? (isBack && previous ? blankLike(previous) : undefined);
  }
}
