/** PBM, PGM, PPM and PAM (P1 to P7) with any maxval. A file may hold several images in a row. */

import { bytesPerRow, type Raster, type RasterFormat } from "../raster.ts";
import {
  allocateRaster,
  checkSize,
  damaged,
  type DecodeContext,
  Fields,
  type LazyPage,
  truncated,
  unsupported,
} from "./codec.ts";

const HASH = 0x23, LINE_FEED = 0x0a, RETURN = 0x0d, ZERO = 0x30, LETTER_P = 0x50;

function isSpace(byte: number): boolean {
  return byte === 0x20 || (byte >= 0x09 && byte <= RETURN);
}

class Tokens {
  at = 0;

  constructor(readonly bytes: Uint8Array) {}

  skipLine(): void {
    const { bytes } = this;
    while (this.at < bytes.length && bytes[this.at] !== LINE_FEED && bytes[this.at] !== RETURN) {
      this.at++;
    }
  }

  /** Skips white space and comments, and tells whether anything follows. */
  skipBlanks(): boolean {
    for (; this.at < this.bytes.length; this.at++) {
      if (this.bytes[this.at] === HASH) this.skipLine();
      else if (!isSpace(this.bytes[this.at])) return true;
    }
    return false;
  }

  number(maxDigits = 15): number {
    if (!this.skipBlanks()) throw truncated();
    const start = this.at;
    let value = 0;
    for (; this.at - start < maxDigits; this.at++) {
      const digit = this.bytes[this.at] - ZERO;
      if (!(digit >= 0 && digit <= 9)) break;
      value = value * 10 + digit;
    }
    if (this.at === start) throw damaged(`a number was expected at byte ${start}`);
    return value;
  }

  word(maxLength = 16): string {
    if (!this.skipBlanks()) throw truncated();
    let word = "";
    while (word.length < maxLength && this.at < this.bytes.length) {
      if (isSpace(this.bytes[this.at])) break;
      word += String.fromCharCode(this.bytes[this.at++]);
    }
    return word;
  }

  take(length: number): Uint8Array {
    return new Fields(this.bytes).slice((this.at += length) - length, length);
  }
}

interface Header {
  readonly width: number;
  readonly height: number;
  readonly channels: number;
  readonly maxval: number;
}

function readPamHeader(tokens: Tokens): Header {
  const values = new Map<string, number>();
  for (let key = tokens.word(); key !== "ENDHDR"; key = tokens.word()) {
    if (key === "TUPLTYPE") {
      if (tokens.word().startsWith("CMYK")) throw unsupported("PAM in CMYK");
      tokens.skipLine();
    } else values.set(key, tokens.number());
  }
  const [width, height, channels, maxval] = ["WIDTH", "HEIGHT", "DEPTH", "MAXVAL"]
    .map((key) => values.get(key) ?? 0);
  return { width, height, channels, maxval };
}

function readHeader(tokens: Tokens, kind: number): Header {
  if (kind === 7) return readPamHeader(tokens);
  const width = tokens.number(), height = tokens.number();
  const maxval = kind % 3 === 1 ? 1 : tokens.number();
  return { width, height, channels: kind % 3 === 0 ? 3 : 1, maxval };
}

/** Fills a raster from samples in 0..maxval, stretched to the full range of its depth. */
function collect(format: RasterFormat, maxval: number, next: () => number): Raster {
  const raster = allocateRaster(format), { width, height, depth, data } = raster;
  if (depth === 1) {
    for (let y = 0, row = 0; y < height; y++, row += bytesPerRow(format)) {
      for (let x = 0; x < width; x++) if (next() === 0) data[row + (x >> 3)] |= 0x80 >> (x & 7);
    }
    return raster;
  }
  const white = 2 ** depth - 1;
  for (let at = 0; at < data.length;) {
    const value = Math.round(Math.min(next(), maxval) * white / maxval);
    if (depth === 16) data[at++] = value >> 8;
    data[at++] = value;
  }
  return raster;
}

function readImage(tokens: Tokens, context: DecodeContext): Raster {
  const kind = Number(tokens.word(2)[1]);
  if (!(kind >= 1 && kind <= 7)) throw damaged("an image does not start with P1 to P7");
  const { width, height, channels, maxval } = readHeader(tokens, kind);
  checkSize(width, height, context);
  if (maxval < 1 || maxval > 65535) throw damaged(`its maxval is ${maxval}`);
  if (channels !== 1 && channels !== 2 && channels !== 3 && channels !== 4) {
    throw unsupported(`PAM with ${channels} channels`);
  }
  const depth = maxval === 1 && channels === 1 ? 1 : maxval < 256 ? 8 : 16;
  const format: RasterFormat = { width, height, channels, depth };
  const sampleCount = width * height * channels;
  if (kind <= 3) {
    if (sampleCount > tokens.bytes.length - tokens.at) throw truncated();
    return collect(format, maxval, kind === 1 ? () => 1 - tokens.number(1) : () => tokens.number());
  }

  if (tokens.bytes[tokens.at] === HASH) tokens.skipLine();
  tokens.at++;
  if (kind === 4 || maxval === 255 || maxval === 65535) {
    return { ...format, data: tokens.take(bytesPerRow(format) * height) };
  }
  const raw = tokens.take(sampleCount * (depth === 16 ? 2 : 1));
  let at = 0;
  return collect(format, maxval, () => depth === 16 ? raw[at++] << 8 | raw[at++] : raw[at++]);
}

export function* pages(bytes: Uint8Array, context: DecodeContext): Generator<LazyPage> {
  const tokens = new Tokens(bytes);
  do {
    const raster = readImage(tokens, context);
    yield () => raster;
  } while (tokens.skipBlanks() && bytes[tokens.at] === LETTER_P);
}
