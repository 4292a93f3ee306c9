/** The procedures of the saned protocol, version 3, and the layout of their messages. */

import {
  ACTION,
  CONSTRAINT,
  type Control,
  decodeText,
  type Descriptor,
  encodeText,
  type RawConstraint,
  type RawDevice,
  type RawParameters,
  type RawValue,
  TYPE,
} from "../../ffi/libsane_types.ts";
import { isRange } from "../../scan/option.ts";
import {
  array,
  bytes,
  type Codec,
  mapped,
  nullEnded,
  pointer,
  struct,
  text,
  textOrNull,
  WireError,
  word,
  words,
  wordTuple,
} from "./wire.ts";

export const SANE_PORT = 6566;

/** SANE 1.1, protocol 3. */
export const VERSION = 0x01010003;

export function isSupportedVersion(version: number): boolean {
  return version >>> 24 === VERSION >>> 24 && (version & 0xffff) === (VERSION & 0xffff);
}

export const BYTE_ORDER = { little: 0x1234, big: 0x4321 } as const;

/** On the image connection, this in place of a record's length is followed by a status byte. */
export const END_OF_RECORDS = -1;

const range = pointer(struct({ min: word, max: word, step: word }));
const strings = nullEnded(textOrNull);

/** The first element repeats the number of the others. */
const wordList: Codec<readonly number[]> = mapped(
  words,
  (values: readonly number[]) => [values.length, ...values],
  (wire) => wire.slice(1),
);

const constraint: Codec<RawConstraint | undefined> = {
  write(value) {
    if (!value) return word.write(CONSTRAINT.none);
    if (isRange(value)) return [...word.write(CONSTRAINT.range), ...range.write(value)];
    return value.every((entry) => typeof entry === "number")
      ? [...word.write(CONSTRAINT.words), ...wordList.write(value)]
      : [...word.write(CONSTRAINT.strings), ...strings.write(value)];
  },
  async read(reader) {
    const kind = await word.read(reader);
    if (kind === CONSTRAINT.none) return undefined;
    if (kind === CONSTRAINT.range) return await range.read(reader) ?? undefined;
    if (kind === CONSTRAINT.words) return wordList.read(reader);
    if (kind === CONSTRAINT.strings) return strings.read(reader);
    throw new WireError(`an option has a constraint of the unknown kind ${kind}`);
  },
};

const descriptor = struct<Descriptor>({
  name: text,
  title: text,
  description: text,
  type: word,
  unit: word,
  size: word,
  capabilities: word,
  constraint,
});

/** Stands for a null descriptor, so that the others keep their numbers. */
const NO_DESCRIPTOR: Descriptor = {
  name: "",
  title: "",
  description: "",
  type: TYPE.button,
  unit: 0,
  size: 0,
  capabilities: 0,
};

export interface TypedValue {
  readonly type: number;
  readonly size: number;
  readonly value: RawValue;
}

export const NO_VALUE: TypedValue = { type: TYPE.button, size: 0, value: [] };

const typedValue: Codec<TypedValue> = {
  write: ({ type, size, value }) => [
    ...word.write(type),
    ...word.write(size),
    ...typeof value === "string" ? bytes.write(encodeText(value, size)) : words.write(value),
  ],
  async read(reader) {
    const type = await word.read(reader), size = await word.read(reader);
    if (type === TYPE.string) return { type, size, value: decodeText(await bytes.read(reader)) };
    if (type >= TYPE.bool && type <= TYPE.fixed) {
      return { type, size, value: await words.read(reader) };
    }
    // The elements of a button or a group take no bytes, whatever their count.
    await word.read(reader);
    return { type, size, value: [] };
  },
};

const controlHead = struct({ handle: word, index: word, action: word });

const controlRequest: Codec<Control & { readonly handle: number }> = {
  write: (request) => [
    ...controlHead.write(request),
    ...request.action === ACTION.auto ? [] : typedValue.write(request),
  ],
  async read(reader) {
    const head = await controlHead.read(reader);
    return { ...head, ...head.action === ACTION.auto ? NO_VALUE : await typedValue.read(reader) };
  },
};

export interface Procedure<Request, Reply> {
  readonly code: number;
  readonly request: Codec<Request>;
  readonly reply: Codec<Reply>;
}

function procedure<Request, Reply>(
  code: number,
  request: Codec<Request>,
  reply: Codec<Reply>,
): Procedure<Request, Reply> {
  return { code, request, reply };
}

const nothing = struct({});
const onHandle = struct({ handle: word });
const device = struct<RawDevice>({ name: text, vendor: text, model: text, type: text });

/** A reply that names a resource is void. It comes again once AUTHORIZE has been answered. */
const resource = textOrNull;

export const INIT = procedure(
  0,
  struct({ version: word, user: text }),
  struct({ status: word, version: word }),
);
export const GET_DEVICES = procedure(
  1,
  nothing,
  struct({ status: word, devices: nullEnded(pointer(device)) }),
);
export const OPEN = procedure(
  2,
  struct({ name: text }),
  struct({ status: word, handle: word, resource }),
);
export const CLOSE = procedure(3, onHandle, word);
export const GET_OPTION_DESCRIPTORS = procedure(
  4,
  onHandle,
  array(mapped(pointer(descriptor), (value: Descriptor) => value, (d) => d ?? NO_DESCRIPTOR)),
);
export const CONTROL_OPTION = procedure(
  5,
  controlRequest,
  struct({ status: word, info: word, result: typedValue, resource }),
);
export const GET_PARAMETERS = procedure(
  6,
  onHandle,
  struct({ status: word, parameters: wordTuple<RawParameters>(6) }),
);
export const START = procedure(
  7,
  onHandle,
  struct({ status: word, port: word, byteOrder: word, resource }),
);
export const CANCEL = procedure(8, onHandle, word);
export const AUTHORIZE = procedure(9, struct({ resource: text, user: text, password: text }), word);

/** Has no reply: the server hangs up. */
export const EXIT = procedure(10, nothing, nothing);
