/** `platen rawtoppm`, which is also netpbm's rawtoppm. */

import { causeOf, InputError, UsageError } from "../base/errors.ts";
import { inputName, OutputFile, writeStdout } from "../base/files.ts";
import { VERSION } from "../base/version.ts";
import { type ByteSink, createEncoder, type Encoder } from "../image/encode.ts";
import type { RasterFormat } from "../image/raster.ts";
import { COLOUR_ORDERS, type RawLayout, RawReader } from "../image/raw_rgb.ts";
import type { Invocation } from "./commands.ts";
import { type CommandSpec, type Flag, formatHelp } from "./flags.ts";
import { withOldStatus } from "./voice.ts";

const NETPBM_FLAGS: readonly Flag[] = [
  { name: "headerskip", value: "BYTES", help: "pass over this much at the start" },
  { name: "rowskip", value: "BYTES", help: "pass over this much after each row" },
  ...COLOUR_ORDERS.map((name) => ({ name, help: "the colours are stored in this order" })),
  { name: "interpixel", help: "each pixel's colours are together (the default)" },
  { name: "interrow", help: "a row of each colour in turn" },
];

const OTHER_FLAGS: readonly Flag[] = [
  ...["red", "green", "blue"].map((colour) => ({
    name: colour[0],
    help: `make a grey picture of the ${colour} channel`,
  })),
  { name: "output", value: "PATH", help: "write here, not to standard output" },
  { name: "force", help: "fill up with black if the input is short" },
  { name: "interleave", help: "the same as -interpixel" },
  { name: "rows", help: "the data is in rows, as it always is; before a number, -rowskip" },
  { name: "nodynamicrange", help: "do not scale the samples, which is never done" },
  { name: "plain", help: "write the samples as decimal text" },
  { name: "quiet", help: "print no remarks, of which there are none" },
  { name: "version", help: "print the version" },
  { name: "help", help: "print this help" },
];

export const SPEC: CommandSpec = {
  name: "rawtoppm",
  usage: ["[OPTION...] WIDTH HEIGHT [FILE]"],
  description: "Turns headerless 8-bit RGB into a PPM file. Options take one dash or two.",
  flags: [...NETPBM_FLAGS, ...OTHER_FLAGS],
  examples: [
    ["platen rawtoppm -bgr 640 480 frame.raw > frame.ppm", "convert a frame grabber's dump"],
  ],
};

const MAX_WIDTH = 1 << 24;
const MAX_NUMBER = Number.MAX_SAFE_INTEGER;

/** Flags by their full names, in the order in which they were last given. */
interface CommandLine {
  readonly flags: Map<string, string>;
  readonly operands: string[];
}

/** Where an abbreviation fits both netpbm's flags and the others, netpbm's are meant. */
function findFlag(word: string, rowsTakesNumber: boolean): Flag {
  const given = word.replace(/^--?/, "").toLowerCase();
  const exact = SPEC.flags.find(({ name }) => name === given);
  if (exact && !(given === "rows" && rowsTakesNumber)) return exact;
  const matches = [NETPBM_FLAGS, OTHER_FLAGS]
    .map((flags) => flags.filter(({ name }) => name.startsWith(given)))
    .find(({ length }) => length > 0);
  if (matches?.length === 1) return matches[0];
  throw new UsageError(`${matches ? "ambiguous" : "unknown"} option ${word}; see --help`);
}

function split(args: readonly string[], rowsTakesNumber: boolean): CommandLine {
  const flags = new Map<string, string>(), operands = [], rest = [...args];
  for (let word = rest.shift(); word !== undefined; word = rest.shift()) {
    if (word === "--") operands.push(...rest.splice(0));
    else if (!/^-\D/.test(word)) operands.push(word);
    else {
      const [, given, attached] = /^([^=]*)(?:=(.*))?$/s.exec(word)!;
      const { name, value } = findFlag(given, rowsTakesNumber);
      if (!value && attached !== undefined) throw new UsageError(`-${name} takes no value`);
      const text = value ? attached ?? rest.shift() : "";
      if (text === undefined) throw new UsageError(`-${name} needs a value: ${value}`);
      flags.delete(name);
      flags.set(name, text);
    }
  }
  return { flags, operands };
}

/** netpbm takes `-rows` as short for `-rowskip N`. That holds whenever it leaves a width and height. */
function parse(args: readonly string[]): CommandLine {
  const isNumber = (word: string | undefined) => /^\d+$/.test(word ?? "");
  const plain = split(args, false), rows = args.findIndex((word) => /^--?rows$/i.test(word));
  if (rows < 0 || !isNumber(args[rows + 1])) return plain;
  const asNetpbm = split(args, true);
  return isNumber(asNetpbm.operands[0]) && isNumber(asNetpbm.operands[1]) ? asNetpbm : plain;
}

function wholeNumber(what: string, text: string, min: number, max: number): number {
  if (/^\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text);
  const range = max === MAX_NUMBER ? `of ${min} or more` : `from ${min} to ${max}`;
  throw new UsageError(`${what} is a whole number ${range}, not "${text}"`);
}

function layoutOf({ flags, operands }: CommandLine): RawLayout {
  const lastOf = <T extends string>(names: readonly T[]) =>
    [...flags.keys()].findLast((name): name is T => names.includes(name as T));
  return {
    width: wholeNumber("the width", operands[0], 1, MAX_WIDTH),
    headerSkip: wholeNumber("-headerskip", flags.get("headerskip") ?? "0", 0, MAX_NUMBER),
    rowSkip: wholeNumber("-rowskip", flags.get("rowskip") ?? "0", 0, MAX_NUMBER),
    order: lastOf(COLOUR_ORDERS) ?? "rgb",
    planar: lastOf(["interpixel", "interleave", "interrow"]) === "interrow",
    only: lastOf(["r", "g", "b"]),
  };
}

/** A pixel to a line, which keeps within the 70 columns that the format allows. */
async function plainEncoder({ width, height }: RasterFormat, sink: ByteSink): Promise<Encoder> {
  const put = async (text: string) => void await sink(new TextEncoder().encode(text));
  await put(`P3\n${width} ${height}\n255\n`);
  return {
    write: (row) => put(Array.from(row, (sample, i) => sample + (i % 3 < 2 ? " " : "\n")).join("")),
    finish: () => Promise.resolve(),
  };
}

async function convert(line: CommandLine): Promise<void> {
  const { flags, operands: [, rows, path = "-"] } = line;
  const layout = layoutOf(line), height = wholeNumber("the height", rows, 1, 2 ** 31 - 1);
  const name = inputName(path);
  const reading = <T>(read: () => T): T => {
    try {
      return read();
    } catch (error) {
      throw new InputError(`${name}: ${causeOf(error)}`, { cause: error });
    }
  };
  const input = path === "-" ? Deno.stdin : reading(() => Deno.openSync(path));
  const reader = new RawReader((buffer) => reading(() => input.readSync(buffer)), layout);
  using file = new OutputFile(flags.get("output") ?? "-");
  const sink: ByteSink = (bytes) => file.write(bytes);
  const format = { width: layout.width, height, channels: 3, depth: 8 } as const;
  const encoder =
    await (flags.has("plain") ? plainEncoder(format, sink) : createEncoder("pnm", format, sink));
  const row = new Uint8Array(3 * format.width);
  for (let y = 0; y < height; y++) {
    if (!reader.readRow(row) && !flags.has("force")) {
      throw new InputError(`${name}: the data ends in row ${y + 1} of ${height}; see -force`);
    }
    await encoder.write(row);
  }
  await encoder.finish();
  file.commit();
}

export function run({ args, alias }: Invocation): Promise<number> {
  return withOldStatus(alias, async () => {
    const line = parse(args);
    if (line.flags.has("help")) writeStdout(`${formatHelp(SPEC)}\n`);
    else if (line.flags.has("version")) writeStdout(`platen ${VERSION}\n`);
    else if (line.operands.length === 2 || line.operands.length === 3) await convert(line);
    else throw new UsageError(`usage: rawtoppm ${SPEC.usage[0]}`);
    return 0;
  });
}
