/** Applies the device options of a command line, in the order in which they were given. */

import { UsageError } from "../../base/errors.ts";
import { currentValue, type Device, findOption } from "../../scan/device.ts";
import type { AUTO, Option, OptionValue } from "../../scan/option.ts";
import {
  parsePaperSize,
  setPaperSize,
  SIZE_OPTIONS,
  takeWholeSheet,
} from "../../scan/paper_size.ts";
import { ScanError, statusText } from "../../scan/status.ts";
import type { CommandSpec } from "../flags.ts";
import { AREA_FLAGS, type GetoptFlag, type Occurrence, parseStrictly } from "./command_line.ts";
import { formatNumber, parseValue } from "./option_values.ts";
import type { Voice } from "../voice.ts";

const AREA_OPTIONS = ["tl-x", "tl-y", "br-x", "br-y"];
const AXES = ["x", "y"] as const;
type Axis = typeof AXES[number];

/** The flag that sets an option. The corners of the area go by -l, -t, -x and -y. */
export function flagOf({ name, type, description }: Option): GetoptFlag {
  return AREA_FLAGS[AREA_OPTIONS.indexOf(name)] ?? {
    name,
    value: type === "button" ? undefined : "VALUE",
    valueIsOptional: type === "bool",
    help: description,
  };
}

export function labelOf({ name, short }: GetoptFlag): string {
  return short ? `-${short}` : `--${name}`;
}

/** The axis whose far edge this option is. Its flag gives a size, not a position. */
export function sizedAxis({ name }: Option): Axis | undefined {
  return AXES.find((axis) => name === `br-${axis}`);
}

export async function nearEdge(device: Device, axis: Axis): Promise<number> {
  return Number(await currentValue(device, `tl-${axis}`) ?? 0);
}

async function presentSizes(device: Device): Promise<Partial<Record<Axis, number>>> {
  const sizes: Partial<Record<Axis, number>> = {};
  for (const axis of AXES) {
    const far = await currentValue(device, `br-${axis}`);
    if (typeof far === "number") sizes[axis] = far - await nearEdge(device, axis);
  }
  return sizes;
}

/** Sets one option, tells of any rounding, and returns whether the others may have changed. */
async function setOption(
  device: Device,
  option: Option,
  wanted: OptionValue | typeof AUTO,
  voice: Voice,
): Promise<boolean> {
  const { name } = option;
  if (!option.settable) throw new UsageError(`attempted to set readonly option ${name}`);
  if (!option.active) throw new UsageError(`attempted to set inactive option ${name}`);
  const { value, inexact, reloadOptions } = await device.set(name, wanted).catch((error) => {
    if (!(error instanceof ScanError)) throw error;
    const cause = voice.standsIn ? statusText(error.status) : error.message;
    const message = `setting of option --${name} failed (${cause})`;
    const isUsage = voice.standsIn || error.status === "invalid";
    throw isUsage ? new UsageError(message) : new ScanError(error.status, message);
  });
  if (inexact && typeof wanted === "number" && typeof value === "number") {
    const [from, to] = [wanted, value].map((number) => formatNumber(option, number));
    voice.warn(`rounded value of ${name} from ${from} to ${to}`);
  }
  return reloadOptions;
}

/** An option of the device, as the command line gives it. */
interface Setting extends Occurrence {
  readonly name: string;
}

async function applyInOrder(
  device: Device,
  settings: readonly Setting[],
  voice: Voice,
): Promise<void> {
  // Sizes are set last, since -l and -t may follow them. Without one, the area keeps its size.
  const givenSizes: Partial<Record<Axis, number>> = {};
  let keptSizes = await presentSizes(device);
  for (const { name, flag, value: text } of settings) {
    const option = findOption(device, name);
    if (!option) throw new UsageError(`attempted to set inactive option ${name}`);
    const value = parseValue(option, text, labelOf(flag));
    const axis = sizedAxis(option);
    if (axis && typeof value === "number") givenSizes[axis] = value;
    else if (await setOption(device, option, value, voice) || axis) {
      keptSizes = await presentSizes(device);
    }
  }
  for (const axis of AXES) {
    const option = findOption(device, `br-${axis}`), size = givenSizes[axis] ?? keptSizes[axis];
    if (!option?.active || !option.settable || size === undefined) continue;
    const far = await nearEdge(device, axis) + size;
    // An edge that nobody asked for is moved without remark, except where the old tools made one.
    const listener = axis in givenSizes || voice.standsIn ? voice : voice.muted();
    if (far !== await currentValue(device, option.name)) {
      await setOption(device, option, far, listener);
    }
  }
}

/** With `wholeSheet`, a sheet feeder that is given no size is opened wide enough for any. */
export async function applySettings(
  device: Device,
  spec: CommandSpec,
  args: readonly string[],
  voice: Voice,
  { wholeSheet = false } = {},
): Promise<void> {
  const names = new Map(device.options.map((option) => [flagOf(option), option.name]));
  const command = voice.commandName(spec);
  // scanadf passes over them, and sane-scan-pdf gives it some.
  const onStray = voice.standsIn && spec.name === "adf"
    ? (word: string) => voice.detail(`ignoring the argument \`${word}'`)
    : undefined;
  const occurrences = parseStrictly([...spec.flags, ...names.keys()], args, command, onStray);
  const own = (name: string) =>
    occurrences.findLast(({ flag }) => flag.name === name && !names.has(flag));
  const settings = occurrences.filter(({ flag }) => names.has(flag))
    .map((occurrence) => ({ ...occurrence, name: names.get(occurrence.flag)! }));

  const saved = own("settings")?.value, paper = own("paper")?.value;
  const given = settings.map(({ name }) => name);
  if (saved !== undefined) {
    const { applySaved } = await import("./saved_settings.ts");
    given.push(...await applySaved(device, saved, own("duplex") !== undefined));
  }
  const isSize = (name: string) => SIZE_OPTIONS.includes(name);
  if (paper === undefined) {
    await applyInOrder(device, settings, voice);
    if (wholeSheet && !given.some(isSize)) {
      await takeWholeSheet(device, { keepAld: given.includes("ald") });
    }
    return;
  }
  // The paper's limits depend on the source, and an area that is given as well lies on the paper.
  const size = parsePaperSize(paper);
  await applyInOrder(device, settings.filter(({ name }) => !isSize(name)), voice);
  await setPaperSize(device, size, (message) => voice.warn(message));
  await applyInOrder(device, settings.filter(({ name }) => isSize(name)), voice);
}
