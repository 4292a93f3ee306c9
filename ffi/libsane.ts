/**
 * The system's libsane, for 64-bit systems. Drivers can hang, crash and change signal handlers, so
 * this belongs in a process of its own. Calls return SANE status codes. They block, since drivers
 * keep state in the thread that calls them, and a call that does not block may come from any.
 */

import { openLibrary } from "./libraries.ts";
import {
  CONSTRAINT,
  type Control,
  type ControlResult,
  CREDENTIAL_BYTES,
  decodeText,
  type Descriptor,
  encodeText,
  type RawConstraint,
  type RawDevice,
  type RawParameters,
  STATUS,
  TYPE,
  WORD_BYTES,
} from "./libsane_types.ts";

const LIBRARY = Deno.build.os === "darwin" ? "libsane.1.dylib" : "libsane.so.1";

const SYMBOLS = {
  sane_init: { parameters: ["buffer", "function"], result: "i32" },
  sane_exit: { parameters: [], result: "void" },
  sane_get_devices: { parameters: ["buffer", "i32"], result: "i32" },
  sane_open: { parameters: ["buffer", "buffer"], result: "i32" },
  sane_close: { parameters: ["pointer"], result: "void" },
  sane_get_option_descriptor: {
    parameters: ["pointer", "i32"],
    result: "pointer",
  },
  sane_control_option: {
    parameters: ["pointer", "i32", "i32", "buffer", "buffer"],
    result: "i32",
  },
  sane_get_parameters: { parameters: ["pointer", "buffer"], result: "i32" },
  sane_start: { parameters: ["pointer"], result: "i32" },
  sane_read: {
    parameters: ["pointer", "buffer", "i32", "buffer"],
    result: "i32",
  },
  sane_cancel: { parameters: ["pointer"], result: "void" },
} as const;

const CALLBACK = { parameters: ["pointer", "pointer", "pointer"], result: "void" } as const;

const POINTER_BYTES = 8;
const DEVICE = { name: 0, vendor: 8, model: 16, type: 24 } as const;
const RANGE = { min: 0, max: 4, step: 8 } as const;
const DESCRIPTOR = {
  name: 0,
  title: 8,
  description: 16,
  type: 24,
  unit: 28,
  size: 32,
  capabilities: 36,
  constraintKind: 40,
  constraint: 48,
} as const;

/** Answers a driver's request for a password. The driver's thread waits meanwhile. */
export type Challenge = (resource: string) => { readonly user: string; readonly password: string };

export type Outcome<T> = { readonly status: number; readonly result: T };

function textAt(pointer: Deno.PointerValue): string {
  if (!pointer) return "";
  const view = new Deno.UnsafePointerView(pointer), bytes: number[] = [];
  for (let byte; (byte = view.getUint8(bytes.length));) bytes.push(byte);
  return decodeText(Uint8Array.from(bytes));
}

function nullEndedList(pointer: Deno.PointerValue): Deno.PointerObject[] {
  const view = pointer && new Deno.UnsafePointerView(pointer), list = [];
  for (let next; (next = view?.getPointer(list.length * POINTER_BYTES));) list.push(next);
  return list;
}

function constraintAt(kind: number, pointer: Deno.PointerValue): RawConstraint | undefined {
  if (!pointer || kind === CONSTRAINT.none) return undefined;
  if (kind === CONSTRAINT.strings) return nullEndedList(pointer).map(textAt);
  const view = new Deno.UnsafePointerView(pointer), wordAt = (at: number) => view.getInt32(at);
  if (kind === CONSTRAINT.range) {
    return { min: wordAt(RANGE.min), max: wordAt(RANGE.max), step: wordAt(RANGE.step) };
  }
  if (kind !== CONSTRAINT.words) return undefined;
  return Array.from({ length: wordAt(0) }, (_, i) => wordAt((i + 1) * WORD_BYTES));
}

function descriptorAt(pointer: Deno.PointerObject): Descriptor {
  const view = new Deno.UnsafePointerView(pointer);
  return {
    name: textAt(view.getPointer(DESCRIPTOR.name)),
    title: textAt(view.getPointer(DESCRIPTOR.title)),
    description: textAt(view.getPointer(DESCRIPTOR.description)),
    type: view.getInt32(DESCRIPTOR.type),
    unit: view.getInt32(DESCRIPTOR.unit),
    size: view.getInt32(DESCRIPTOR.size),
    capabilities: view.getInt32(DESCRIPTOR.capabilities),
    constraint: constraintAt(
      view.getInt32(DESCRIPTOR.constraintKind),
      view.getPointer(DESCRIPTOR.constraint),
    ),
  };
}

function deviceAt(pointer: Deno.PointerObject): RawDevice {
  const view = new Deno.UnsafePointerView(pointer);
  const field = (name: keyof RawDevice) => textAt(view.getPointer(DEVICE[name]));
  return {
    name: field("name"),
    vendor: field("vendor"),
    model: field("model"),
    type: field("type"),
  };
}

function writeCredential(pointer: Deno.PointerValue, text: string): void {
  const room = Deno.UnsafePointerView.getArrayBuffer(pointer!, CREDENTIAL_BYTES);
  new Uint8Array(room).set(encodeText(text, CREDENTIAL_BYTES));
}

/** The library with at most one open device. The constructor throws if it cannot be loaded. */
export class Libsane {
  readonly #symbols = openLibrary(LIBRARY, SYMBOLS).symbols;
  #callback?: Deno.UnsafeCallback<typeof CALLBACK>;
  #handle: Deno.PointerValue = null;

  /** The address of the open device's handle, for `interruptDevice`. */
  get handle(): bigint | undefined {
    return this.#handle ? Deno.UnsafePointer.value(this.#handle) : undefined;
  }

  init(challenge: Challenge): number {
    this.#callback = new Deno.UnsafeCallback(CALLBACK, (resource, user, password) => {
      const answer = challenge(textAt(resource));
      writeCredential(user, answer.user);
      writeCredential(password, answer.password);
    });
    return this.#symbols.sane_init(new Int32Array(1), this.#callback.pointer);
  }

  devices(): Outcome<RawDevice[]> {
    const list = new BigUint64Array(1), status = this.#symbols.sane_get_devices(list, 0);
    const pointer = status === STATUS.good ? Deno.UnsafePointer.create(list[0]) : null;
    return { status, result: nullEndedList(pointer).map(deviceAt) };
  }

  open(name: string): number {
    const handle = new BigUint64Array(1);
    const status = this.#symbols.sane_open(encodeText(name), handle);
    if (status === STATUS.good) this.#handle = Deno.UnsafePointer.create(handle[0]);
    return status;
  }

  descriptors(): Outcome<Descriptor[]> {
    const descriptors: Descriptor[] = [];
    for (let count = 1; descriptors.length < count;) {
      const index = descriptors.length;
      const pointer = this.#symbols.sane_get_option_descriptor(this.#handle, index);
      if (!pointer) break;
      descriptors.push(descriptorAt(pointer));
      if (index > 0) continue;
      // Not every driver checks the index, so the count in option 0 is the limit.
      const request = { index, action: 0, type: TYPE.int, size: WORD_BYTES, value: [] };
      const { status, result } = this.control(request);
      if (status !== STATUS.good) return { status, result: [] };
      count = Number(result.value[0]);
    }
    return { status: STATUS.good, result: descriptors };
  }

  control({ index, action, type, size, value }: Control): Outcome<ControlResult> {
    // The spare word is for drivers that touch the value of a button, or leave a string unended.
    const count = Math.floor(size / WORD_BYTES), words = new Int32Array(count + 2);
    const bytes = new Uint8Array(words.buffer), info = new Int32Array(1);
    if (typeof value === "string") bytes.set(encodeText(value, size));
    else words.set(value);
    const status = this.#symbols.sane_control_option(
      this.#handle,
      index,
      action,
      words,
      info,
    );
    const applied = type === TYPE.string ? decodeText(bytes) : [...words.subarray(0, count)];
    return { status, result: { info: info[0], value: applied } };
  }

  parameters(): Outcome<RawParameters> {
    const words = new Int32Array(6);
    const status = this.#symbols.sane_get_parameters(this.#handle, words);
    return { status, result: [...words] as readonly number[] as RawParameters };
  }

  start(): number {
    return this.#symbols.sane_start(this.#handle);
  }

  /** The result is the number of bytes read. */
  read(buffer: Uint8Array<ArrayBuffer>): Outcome<number> {
    const count = new Int32Array(1);
    const status = this.#symbols.sane_read(this.#handle, buffer, buffer.length, count);
    const isSane = status === STATUS.good && count[0] > 0;
    return { status, result: isSane ? Math.min(count[0], buffer.length) : 0 };
  }

  cancel(): void {
    if (this.#handle) this.#symbols.sane_cancel(this.#handle);
  }

  /** Closes the device, if one is open, and ends the use of the library. */
  exit(): void {
    const handle = this.#handle;
    this.#handle = null;
    if (handle) this.#symbols.sane_close(handle);
    this.#symbols.sane_exit();
    this.#callback?.close();
  }
}

/** The one call that SANE allows from another thread, to end one that is pending. */
export function interruptDevice(handle: bigint): void {
  const { sane_cancel } = SYMBOLS;
  openLibrary(LIBRARY, { sane_cancel }).symbols.sane_cancel(Deno.UnsafePointer.create(handle));
}
