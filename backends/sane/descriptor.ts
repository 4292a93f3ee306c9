/** SANE's descriptors, values and parameters to the device model's, and back. */

import {
  type Descriptor,
  INFO,
  type RawConstraint,
  type RawParameters,
  type RawValue,
  TYPE,
  WORD_BYTES,
} from "../../ffi/libsane_types.ts";
import { frameCode, frameFormatOf, type FrameParameters } from "../../scan/device.ts";
import {
  type Constraint,
  FIXED_ONE,
  isRange,
  type Option,
  OPTION_TYPES,
  type OptionType,
  type OptionValue,
  representable,
  type SetResult,
  UNITS,
} from "../../scan/option.ts";

const CAPABILITY = {
  settable: 1,
  hardware: 2,
  readable: 4,
  emulated: 8,
  automatic: 16,
  inactive: 32,
  advanced: 64,
} as const;

/** Sixteen times a gamma table for 16 bits. Room for a value is allocated on the driver's word. */
const MAX_VALUE_BYTES = 1 << 22;

/** An option with its place among the descriptors. */
export interface Slot {
  readonly index: number;
  readonly descriptor: Descriptor;
  readonly option: Option;
}

const scaleOf = (type: OptionType) => type === "fixed" ? FIXED_ONE : 1;
const wordOf = (type: OptionType, value: number) => representable(type, value) * scaleOf(type);

function mapNumbers(constraint: Constraint, map: (value: number) => number): RawConstraint {
  if (isRange(constraint)) {
    return { min: map(constraint.min), max: map(constraint.max), step: map(constraint.step ?? 0) };
  }
  return constraint.every((entry) => typeof entry === "number") ? constraint.map(map) : constraint;
}

/** Drivers leave empty lists, and constraints of the wrong kind, on options that they do not use. */
function constraintOf(type: OptionType, raw: RawConstraint | undefined): Constraint | undefined {
  if (!raw || type === "bool" || type === "button") return undefined;
  const entry = typeof (isRange(raw) ? raw.min : raw[0]);
  if (entry !== (type === "string" ? "string" : "number")) return undefined;
  return mapNumbers(raw, (word) => word / scaleOf(type));
}

function optionOf(descriptor: Descriptor, group: string | undefined): Option {
  const { name, title, description, size, capabilities } = descriptor;
  const type = OPTION_TYPES[descriptor.type];
  const has = (name: keyof typeof CAPABILITY) => (capabilities & CAPABILITY[name]) !== 0;
  return {
    name,
    title,
    description,
    group,
    type,
    unit: UNITS[descriptor.unit] ?? "none",
    length: type === "string" ? Math.max(0, size - 1) : Math.max(1, Math.floor(size / WORD_BYTES)),
    constraint: constraintOf(type, descriptor.constraint),
    active: !has("inactive"),
    settable: has("settable"),
    readable: has("readable"),
    hardware: has("hardware"),
    emulated: has("emulated"),
    automatic: has("automatic"),
    advanced: has("advanced"),
  };
}

/** The options that can be addressed by name. Where a name recurs, the first active one has it. */
export function slotsOf(descriptors: readonly Descriptor[]): Map<string, Slot> {
  const slots = new Map<string, Slot>();
  let group: string | undefined;
  for (const [index, descriptor] of descriptors.entries()) {
    const { name, type, title, size } = descriptor;
    if (type === TYPE.group) group = title || undefined;
    if (index === 0 || !name || !OPTION_TYPES[type] || size < 0 || size > MAX_VALUE_BYTES) continue;
    const option = optionOf(descriptor, group), earlier = slots.get(name)?.option;
    if (earlier && (earlier.active || !option.active)) continue;
    slots.delete(name);
    slots.set(name, { index, descriptor, option });
  }
  return slots;
}

function descriptorOf(option: Option): Descriptor {
  const { name, title, description, type, length, constraint } = option;
  const traits = { ...option, inactive: !option.active };
  const names = Object.keys(CAPABILITY) as (keyof typeof CAPABILITY)[];
  return {
    name,
    title,
    description,
    type: TYPE[type],
    unit: UNITS.indexOf(option.unit),
    size: type === "string" ? length + 1 : type === "button" ? 0 : length * WORD_BYTES,
    capabilities: names.reduce((bits, name) => traits[name] ? bits | CAPABILITY[name] : bits, 0),
    constraint: constraint && mapNumbers(constraint, (value) => wordOf(type, value)),
  };
}

const UNNAMED = { name: "", description: "", unit: 0, size: 0, capabilities: 0 };

const OPTION_COUNT: Descriptor = {
  ...UNNAMED,
  title: "Number of options",
  type: TYPE.int,
  size: WORD_BYTES,
  capabilities: CAPABILITY.readable,
};

/** The options as SANE numbers them: their count first, and a heading before each group. */
export function descriptorsOf(options: readonly Option[]): Descriptor[] {
  return [
    OPTION_COUNT,
    ...options.flatMap((option, i) =>
      option.group === options[i - 1]?.group
        ? [descriptorOf(option)]
        : [{ ...UNNAMED, title: option.group ?? "", type: TYPE.group }, descriptorOf(option)]
    ),
  ];
}

export function valueOf({ type, length }: Option, raw: RawValue): OptionValue {
  if (type === "button") return null;
  if (typeof raw === "string") return raw;
  if (type === "bool") return Boolean(raw[0]);
  const numbers = raw.map((word) => word / scaleOf(type));
  return length > 1 ? numbers : numbers[0] ?? 0;
}

export function rawValueOf({ type, length }: Option, value: OptionValue): RawValue {
  if (value === null) return type === "string" ? "" : [];
  if (typeof value === "string") return value;
  if (typeof value === "boolean") return Array(length).fill(Number(value));
  return [value].flat().map((number) => wordOf(type, number));
}

type Effects = Omit<SetResult, "value">;

export function effectsOf(info: number): Effects {
  return {
    inexact: (info & INFO.inexact) !== 0,
    reloadOptions: (info & INFO.reloadOptions) !== 0,
    reloadParameters: (info & INFO.reloadParameters) !== 0,
  };
}

export function infoOf(effects: Effects): number {
  const names = Object.keys(INFO) as (keyof Effects)[];
  return names.reduce((bits, name) => effects[name] ? bits | INFO[name] : bits, 0);
}

export function frameOf(raw: RawParameters): FrameParameters {
  const [format, lastFrame, bytesPerLine, pixelsPerLine, lines, depth] = raw;
  return {
    format: frameFormatOf(format),
    lastFrame: lastFrame !== 0,
    bytesPerLine,
    pixelsPerLine,
    lines: lines < 0 ? null : lines,
    depth,
  };
}

export function rawParametersOf(frame: FrameParameters): RawParameters {
  const { format, lastFrame, bytesPerLine, pixelsPerLine, lines, depth } = frame;
  return [frameCode(format), Number(lastFrame), bytesPerLine, pixelsPerLine, lines ?? -1, depth];
}
