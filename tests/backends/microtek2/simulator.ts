/**
 * A Microtek scanner at the level of SCSI commands. It shares no code with the driver. Its picture
 * is noise, so that any sample in the wrong place shows.
 */

const GOOD = 0, CHECK_CONDITION = 2, BUSY = 8;

const DEFAULTS = {
  model: 0x97,
  vendor: "MICROTEK",
  firmware: "1.40",
  deviceType: 6,
  address: [0, 0, 6, 0],
  onePass: true,
  format: 1,
  sequence: [0, 1, 2],
  rightToLeft: false,
  gap: 0,
  optical: 600,
  maxDpi: 600,
  bed: [5100, 7020],
  /** Attribute bytes 13, 16, 17 and 18, and status byte 5. */
  abilities: 0x6f,
  gammaTable: 0x10,
  patterns: 12,
  accessories: 0,
  attached: 0,
  status: Array(9).fill(0),
  strip: [40, 25],
  shadingFunction: 0,
  balance: [240, 255, 220],
  sheets: 0,
  /** Quirks of some models. */
  shortInfo: false,
  lateStart: false,
  fullRange: false,
  extraPadding: 0,
  firstControlBit: 0,
  /** Given each command; what it returns is the reply in place of the true one. */
  interfere: () => undefined,
};

export function noise(...numbers) {
  let hash = 0x9e3779b9;
  for (const number of numbers) {
    hash = Math.imul(hash ^ number, 0x85ebca6b);
    hash ^= hash >>> 15;
  }
  return Math.imul(hash, 0xc2b2ae35) >>> 16;
}

/** The true picture. */
export const sampleAt = (x, y, colour, depth, sheet = 0) =>
  noise(x, y, colour, sheet) >> (16 - depth);

export function refusal(key, code, qualifier = 0) {
  const sense = Uint8Array.of(
    0x70,
    0,
    key,
    0,
    0,
    0,
    0,
    10,
    0,
    0,
    0,
    0,
    code,
    qualifier,
    0,
    0,
    0,
    0,
  );
  return { status: CHECK_CONDITION, sense };
}

export const busy = () => ({ status: BUSY });

const bigEndian = (value, size) =>
  Array.from({ length: size }, (_, i) => value >>> 8 * (size - 1 - i) & 255);
const numberAt = (bytes, at, size) =>
  bytes.subarray(at, at + size).reduce((n, b) => n * 256 + b, 0);
const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const even = (bytes) => bytes.length % 2 ? [...bytes, 0xee] : bytes;

const READS = {
  0x00: "image",
  0x01: "shading",
  0x80: "info",
  0x81: "status",
  0x82: "attributes",
  0x83: "ready",
  0x90: "control bits",
};
const SENDS = { 0x01: "shading", 0x03: "gamma", 0x81: "status" };

function nameOf([operation, , kind]) {
  if (operation === 0x28) return `read ${READS[kind]}`;
  if (operation === 0x2a) return `send ${SENDS[kind]}`;
  return { 0x00: "test", 0x03: "sense", 0x12: "inquiry", 0x24: "window" }[operation];
}

export class Simulator {
  /** Every command: `{ name, cdb, data }`. */
  log = [];
  #window;
  #lines;
  #line = 0;
  #sense;
  #sheet = 0;

  constructor(traits = {}) {
    Object.assign(this, DEFAULTS, traits);
  }

  /** Returns `{ status, sense, data }`, or whatever `interfere` does. */
  execute(cdb, data) {
    const command = { name: nameOf(cdb), cdb, data };
    this.log.push(command);
    const result = this.interfere(command, this) ?? this.#answer(command);
    const reply = Array.isArray(result) ? { status: GOOD, data: Uint8Array.from(result) } : result;
    this.#sense = reply.sense;
    return reply;
  }

  count(name) {
    return this.log.filter((command) => command.name === name).length;
  }

  #answer({ name, cdb, data }) {
    const length = cdb.length === 6 ? cdb[4] : numberAt(cdb, 6, 3);
    switch (name) {
      case "test":
      case "send gamma":
      case "send shading":
      case "read ready":
        return [];
      case "sense":
        return [...this.#sense ?? refusal(0, 0).sense].slice(0, length);
      case "inquiry":
        return this.#inquiry().slice(0, length);
      case "read attributes":
        return this.#attributes(cdb[5]);
      case "read status":
        return [...this.status.with(5, this.attached)];
      case "send status":
        this.status = data;
        return [];
      case "window":
        return this.#setWindow(data.subarray(8));
      case "read info":
        return this.#window ? this.#info() : refusal(5, 0x2c);
      case "read image":
        return this.#readImage(length);
      case "read shading":
        return this.#shading(cdb[5], length);
      case "read control bits":
        return this.#controlBits(length);
      default:
        return refusal(5, 0x20);
    }
  }

  #inquiry() {
    const text = this.vendor.padEnd(8) + "Simulated".padEnd(16) + this.firmware;
    return [this.deviceType, 0, 2, 2, 32, 0, 0, 0, ...new TextEncoder().encode(text), this.model];
  }

  /** Other sources than the flatbed are smaller, so that it shows whose attributes are used. */
  #attributes(source) {
    const [s0, s1, s2] = this.sequence, shrink = 300 * source;
    const words = [
      this.maxDpi,
      2 * this.maxDpi,
      this.bed[0] - shrink,
      this.bed[1] - shrink,
      this.optical,
    ];
    return [
      0x90 | (this.onePass ? 0x40 : 0) | (this.reportedFormat ?? this.format),
      s0 << 6 | s1 << 4 | s2 << 2 | this.rightToLeft,
      this.gap,
      ...words.flatMap((word) => bigEndian(word, 2)),
      this.abilities,
      ...bigEndian(this.bed[0], 2),
      ...[this.gammaTable, this.patterns, this.accessories],
      ...this.strip.flatMap((dots) => bigEndian(dots, 4)),
      ...[1, 1, this.shadingFunction << 2],
      ...this.balance.flatMap((word) => bigEndian(word, 2)),
      ...[0, 0, 0, 0],
    ];
  }

  #setWindow(bytes) {
    const isRaw = (bytes[31] & 0x20) !== 0, isFed = (bytes[31] & 7) === 1;
    if (isFed && this.#sheet >= this.sheets) return refusal(9, 0x53);
    const pixels = (dpi, dots) =>
      Math.max(1, Math.floor(numberAt(bytes, dpi, 2) * numberAt(bytes, dots, 4) / this.optical));
    this.#window = {
      width: pixels(2, 14),
      height: pixels(4, 18),
      isColour: bytes[25] === 5,
      depth: bytes[26],
      isRaw,
      sheet: isFed ? this.#sheet++ : 0,
    };
    this.#lines = undefined;
    this.#line = 0;
    return [];
  }

  #info() {
    const { width, height } = this.#window, length = this.#encodeLine(0).length;
    const sizes = [width, length, height].flatMap((n) => bigEndian(n, this.shortInfo ? 2 : 4));
    return [...sizes, ...bigEndian(length * height, 4)];
  }

  #readImage(length) {
    if (length === 0) this.#window = undefined;
    if (length === 0) return [];
    if (!this.#window) return refusal(5, 0x2c);
    const count = length / this.#encodeLine(0).length;
    if (count % 1 || this.#line + count > this.#window.height) return refusal(5, 0x24);
    return times(count, () => this.#encodeLine(this.#line++)).flat();
  }

  /** Raw scans see the calibration strip: nearly white, or nearly black with the lamp off. */
  #sample(x, y, colour) {
    const { depth, isRaw, sheet } = this.#window, bits = this.fullRange && depth > 8 ? 16 : depth;
    if (!isRaw) return sampleAt(x, y, colour, bits, sheet);
    const level = (this.status[0] & 1 ? 0xc000 : 0) + (noise(x, y, colour) >> 3);
    return level >> (16 - bits);
  }

  #samples(y, colour) {
    const row = times(this.#window.width, (x) => this.#sample(x, y, colour));
    return this.rightToLeft ? row.reverse() : row;
  }

  #bytes(samples) {
    return this.#window.depth > 8 ? samples.flatMap((value) => [value & 255, value >> 8]) : samples;
  }

  #encodeLine(y) {
    const { width, depth, isColour } = this.#window;
    if (depth === 1) {
      const bits = this.#samples(y, 1);
      const byteAt = (i) =>
        times(8, (b) => (bits[8 * i + b] ?? 0) << 7 - b).reduce((a, b) => a | b);
      return even(times(Math.ceil(width / 8), byteAt));
    }
    if (!isColour) return even(this.#bytes(this.#samples(y, 1)));
    if (this.format === 3) {
      return this.#segments().slice(3 * y, 3 * y + 3).flatMap((make) => make());
    }
    const rows = times(3, (colour) => this.#samples(y, colour));
    if (this.format === 2) {
      return times(3, (plane) => even(this.#bytes(rows[this.sequence.indexOf(plane)]))).flat();
    }
    if (this.format === 5 && depth === 8) {
      const pair = (i) => rows.flatMap((row) => [row[2 * i], row[2 * i + 1] ?? 0xee]);
      return times(Math.ceil(width / 2), pair).flat();
    }
    const bytes = this.#bytes(times(3 * width, (i) => rows[i % 3][Math.floor(i / 3)]));
    const lead = this.lateStart && bytes.length % 2 ? [0xee, 0xee] : [];
    return [...even([...lead, ...bytes]), ...times(this.extraPadding, () => 0xee)];
  }

  /** The sensor's three rows lie `gap` lines apart, so each colour begins and ends at its own time. */
  #segments() {
    return this.#lines ??= times(
      this.#window.height + 2 * this.gap,
      (step) =>
        this.sequence.flatMap((colour, rank) => {
          const y = step - rank * this.gap;
          if (y < 0 || y >= this.#window.height) return [];
          return () => [
            "RGB".charCodeAt(colour),
            0,
            ...even(this.#bytes(this.#samples(y, colour))),
          ];
        }),
    ).flat();
  }

  /**
   * 10-bit cells, as runs of 2560 low bytes and then, in words, 2560 high bytes. The values fall
   * from cell to cell: where they rise, Debian's driver lets one cell leak into the next's median.
   */
  #shading(flags, length) {
    return times(length, (i) => {
      const cell = i % 2560, run = Math.floor(i / 2560), colours = flags >> 5 === 3 ? 3 : 1;
      if (!(flags & 1)) return Math.max(0, 200 - 2 * cell) + 10 * (run % colours);
      const white = Math.max(500, 1020 - 4 * cell) - 50 * ((run >> 1) % colours);
      return white >> (run & 1 ? 8 : 0) & 255;
    });
  }

  /** One cell for each pixel, unevenly spaced. */
  #controlBits(length) {
    const bytes = times(length, () => 0);
    for (let x = 0; x < this.#window.width; x++) {
      const bit = this.firstControlBit + 3 * x + noise(x) % 3;
      bytes[bit >> 3] |= this.rightToLeft ? 1 << (bit & 7) : 0x80 >> (bit & 7);
    }
    return bytes;
  }
}

/** The samples that a PNM file of this shape holds if a scan at this depth is faithful. */
export function truePicture({ width, height, channels, max }, depth, sheet = 0) {
  return times(width * height * channels, (i) => {
    const pixel = Math.floor(i / channels), colour = channels === 3 ? i % 3 : 1;
    const at = [pixel % width, Math.floor(pixel / width), colour];
    if (max === 1) return 1 - sampleAt(...at, 1, sheet);
    const value = sampleAt(...at, depth, sheet);
    return depth === 8 ? value : value << (16 - depth) | value >> (2 * depth - 16);
  });
}
