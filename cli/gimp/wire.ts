/**
 * The messages between GIMP 2.10 and a plug-in, here on standard input and output. Numbers have 32
 * bits, big-endian; a string is its length, then its bytes and a zero. Speaking this ourselves needs
 * neither libgimp nor Python, which Debian's GIMP lacks.
 */

import { InputError } from "../../base/errors.ts";
import { writeStdout } from "../../base/files.ts";
import { ByteBuffer } from "../../image/codecs/encoder.ts";

const MESSAGE = { quit: 0, run: 5, return: 6, install: 9 } as const;
const TYPE = { integer: 0, string: 4, display: 12, image: 13, status: 21 } as const;
const STATUS = { failure: 0, success: 3 } as const;
const ORDINARY_PLUG_IN = 1;
/** Far more than any path or option takes. */
const MAX_STRING_BYTES = 1 << 20;

export type Value =
  | readonly [type: "string", value: string]
  | readonly [type: Exclude<keyof typeof TYPE, "string">, value: number];

export type Parameter = readonly [type: keyof typeof TYPE, name: string, description: string];

export interface Signature {
  readonly name: string;
  readonly description: string;
  readonly parameters: readonly Parameter[];
  readonly results: readonly Parameter[];
}

function encode(fields: readonly (number | string | null)[]): Uint8Array {
  const message = new ByteBuffer();
  for (const field of fields) {
    const bytes = typeof field === "string" && new TextEncoder().encode(`${field}\0`);
    if (bytes) message.u32(bytes.length).append(bytes);
    else message.u32(Number(field));
  }
  return message.take();
}

function send(message: number, name: string, values: readonly Value[]): void {
  writeStdout(
    encode([
      message,
      name,
      values.length,
      ...values.flatMap(([type, value]) => [TYPE[type], value]),
    ]),
  );
}

function readBytes(count: number): Uint8Array {
  const bytes = new Uint8Array(count);
  for (let at = 0; at < count;) {
    const got = Deno.stdin.readSync(bytes.subarray(at));
    if (got === null) throw new InputError("GIMP has closed the connection");
    at += got;
  }
  return bytes;
}

const readNumber = (): number => new DataView(readBytes(4).buffer).getInt32(0);

function readString(): string {
  const length = readNumber();
  if (length < 0 || length > MAX_STRING_BYTES) {
    throw new InputError("GIMP sent a string that is too long");
  }
  return new TextDecoder().decode(readBytes(length).subarray(0, -1));
}

/** Our procedures, and those that we call, have only strings and numbers of 32 bits. */
function readValues(): (string | number)[] {
  const values = [];
  for (let left = readNumber(); left > 0; left--) {
    values.push(readNumber() === TYPE.string ? readString() : readNumber());
  }
  return values;
}

export function install({ name, description, parameters, results }: Signature): void {
  const [author, date, menu, imageTypes] = ["platen", "", null, null];
  const described = [...parameters, ...results].flatMap((
    [type, ...texts],
  ) => [TYPE[type], ...texts]);
  const texts = [name, description, description, author, author, date, menu, imageTypes];
  writeStdout(
    encode([
      MESSAGE.install,
      ...texts,
      ORDINARY_PLUG_IN,
      parameters.length,
      results.length,
      ...described,
    ]),
  );
}

/**
 * Waits until one of the procedures is called. GIMP's settings come first, in a layout that changes
 * between releases of 2.10; none of them matters here, so they are passed over unread.
 */
export function awaitCall<T extends Signature>(procedures: readonly T[]): [T, (string | number)[]] {
  const openings = procedures.map(({ name }) => encode([MESSAGE.run, name]).toHex());
  for (let seen = "";;) {
    seen += readBytes(1).toHex();
    const index = openings.findIndex((opening) => seen.endsWith(opening));
    if (index >= 0) return [procedures[index], readValues()];
  }
}

/** Calls a procedure of GIMP's, and returns its results. */
export function call(name: string, ...values: readonly Value[]): (string | number)[] {
  send(MESSAGE.run, name, values);
  if (readNumber() !== MESSAGE.return) throw new InputError("GIMP has stopped the plug-in");
  readString();
  const [status, ...results] = readValues();
  if (status === STATUS.success) return results;
  throw new InputError(typeof results[0] === "string" ? results[0] : `GIMP's ${name} failed`);
}

export function succeed({ name }: Signature, results: readonly Value[]): void {
  send(MESSAGE.return, name, [["status", STATUS.success], ...results]);
}

/** GIMP shows the message. */
export function fail({ name }: Signature, message: string): void {
  send(MESSAGE.return, name, [["status", STATUS.failure], ["string", message]]);
}

export function quit(): void {
  writeStdout(encode([MESSAGE.quit]));
}
