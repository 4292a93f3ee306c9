/**
 * Setting a device to a size of paper. The area alone will not do: sheet feeders such as fujitsu
 * and canon_dr keep it within `page-width` and `page-height`, which start at Letter.
 */

import { UsageError } from "../base/errors.ts";
import { FOOT_MM } from "../image/page_foot.ts";
import { choicesOf, currentValue, type Device, findOption, isSettable } from "./device.ts";
import { isRange, type Range } from "./option.ts";
import { MM_PER_INCH } from "./standard_options.ts";
import { ScanError } from "./status.ts";

/** In millimetres. */
export interface PaperSize {
  readonly name: string;
  readonly width: number;
  readonly height: number;
}

const SIZES = {
  a3: [297, 420],
  a4: [210, 297],
  a5: [148, 210],
  a6: [105, 148],
  b4: [250, 353],
  b5: [176, 250],
  letter: [215.9, 279.4],
  legal: [215.9, 355.6],
  executive: [184.15, 266.7],
  tabloid: [279.4, 431.8],
} as const satisfies Record<string, readonly [number, number]>;

export const PAPER_NAMES: readonly string[] = Object.keys(SIZES);

/** The options by which a user gives a size. */
export const SIZE_OPTIONS: readonly string[] = [
  ...["page-width", "page-height", "paper-size"],
  ...["tl-x", "tl-y", "br-x", "br-y"],
];

/** Drivers round their limits, so a bed that is this much short of the paper still holds it. */
const SLACK_MM = 1;
/** 34 inches. Drivers set memory aside for the whole length, and some offer five metres. */
const LONG_PAPER_MM = 863.6;
/** How far beyond its length a sheet may reach in the picture, through skew and a late start. */
const OVERRUN_MM = 10;
/** The part of the spare width that lies left of the sheet, by `adf-justification-x`. */
const SHARE_ON_THE_LEFT: Readonly<Record<string, number>> = { center: 0.5, right: 1 };

/** Takes a name such as `a4`, or a size such as `80x200` in millimetres or `4x6in`. */
export function parsePaperSize(text: string): PaperSize {
  const name = text.toLowerCase();
  const [, across, down, unit] = /^([\d.]+)x([\d.]+)(mm|in)?$/.exec(name) ?? [];
  const [width, height] = Object.hasOwn(SIZES, name)
    ? SIZES[name as keyof typeof SIZES]
    : [across, down].map((side) => Number(side) * (unit === "in" ? MM_PER_INCH : 1));
  if (width > 0 && height > 0) return { name, width, height };
  const choices = `${PAPER_NAMES.join(", ")}, or a size such as 80x200 (mm) or 4x6in`;
  throw new UsageError(`there is no paper size "${text}"; there are ${choices}`);
}

function rangeOf(device: Device, name: string): Range | undefined {
  const constraint = findOption(device, name)?.constraint;
  return isSettable(device, name) && isRange(constraint) ? constraint : undefined;
}

/** Rounds up to the option's steps, so that no edge is cut. Returns the value in force. */
async function setAtLeast(device: Device, name: string, value: number): Promise<number> {
  const { min, max, step } = rangeOf(device, name)!;
  const onStep = step ? min + Math.ceil((value - min) / step) * step : value;
  return Number((await device.set(name, Math.max(min, Math.min(max, onStep)))).value);
}

/** Returns the millimetres that the area covers, or undefined if it cannot be set. */
async function setSpan(device: Device, axis: "x" | "y", mm: number): Promise<number | undefined> {
  const [near, far] = [`tl-${axis}`, `br-${axis}`], bed = rangeOf(device, far);
  const isInPixels = findOption(device, far)?.unit === "pixel";
  const perMm = isInPixels ? Number(await currentValue(device, "resolution")) / MM_PER_INCH : 1;
  if (!bed || !(perMm > 0)) return undefined;
  const justification = String(await currentValue(device, `adf-justification-${axis}`));
  const first = rangeOf(device, near)?.min ?? 0, spare = Math.max(0, bed.max - first - mm * perMm);
  let start = first + spare * (SHARE_ON_THE_LEFT[justification] ?? 0);
  start = rangeOf(device, near) ? await setAtLeast(device, near, start) : 0;
  return (await setAtLeast(device, far, start + mm * perMm) - start) / perMm;
}

/** Sets the paper and the area. The source comes first, since their limits depend on it. */
export async function setPaperSize(
  device: Device,
  { name, width, height }: PaperSize,
  onWarning?: (message: string) => void,
): Promise<void> {
  // bh and Panasonic's drivers have a list of sizes, which may overrule the area.
  const listed = choicesOf<string>(device, "paper-size");
  const same = listed.find((size) => size.toLowerCase() === name);
  if (same) return void await device.set("paper-size", same);
  const custom = listed.find((size) => /^(custom|user)/i.test(size));
  if (custom) await device.set("paper-size", custom);
  if (rangeOf(device, "page-width")) await setAtLeast(device, "page-width", width);
  if (rangeOf(device, "page-height")) await setAtLeast(device, "page-height", height);
  const across = await setSpan(device, "x", width), down = await setSpan(device, "y", height);
  if (across === undefined || down === undefined) {
    throw new ScanError("unsupported", "it has no scan area to set to a paper size");
  }
  if (across < width - SLACK_MM || down < height - SLACK_MM) {
    const size = (...sides: number[]) => `${sides.map(Math.round).join(" x ")} mm`;
    onWarning?.(`the paper is ${size(width, height)}, but only ${size(across, down)} is scanned`);
  }
}

/** What `takeWholeSheet` set a feeder to. */
export interface ChosenLength {
  readonly mm: number;
  /** The most that the feeder can be set to. */
  readonly maxMm: number;
  readonly widthMm: number;
  readonly findsEnd: boolean;
  /** Whether the longest usual paper ends above the page's foot. */
  readonly hasRoom: boolean;
}

/** Kept by device, since its settings outlast a job: the next one, or a resumed one, inherits them. */
const chosen = new WeakMap<Device, { length: ChosenLength; bottom: unknown }>();

/**
 * Opens a sheet feeder wide enough for any sheet. One that finds the end of a sheet (`ald`) is told
 * to, unless `keepAld` says that the user has decided. The others fill the length that is set, so
 * they get that of the longest usual paper, and a foot in which only a longer sheet shows.
 */
export async function takeWholeSheet(device: Device, { keepAld = false } = {}): Promise<void> {
  if (!rangeOf(device, "page-height")) return;
  const hasAld = isSettable(device, "ald");
  if (hasAld && !keepAld) await device.set("ald", true);
  const findsEnd = hasAld && (!keepAld || await currentValue(device, "ald") === true);
  const width = rangeOf(device, "page-width")?.max ?? rangeOf(device, "br-x")?.max ?? 0;
  const [, usual] = width < SIZES.tabloid[0] ? SIZES.legal : SIZES.tabloid;
  const roomy = usual + OVERRUN_MM + FOOT_MM;
  if (rangeOf(device, "page-width")) await setAtLeast(device, "page-width", width);
  const height = await setAtLeast(device, "page-height", findsEnd ? LONG_PAPER_MM : roomy);
  const widthMm = await setSpan(device, "x", width) ?? width;
  const mm = await setSpan(device, "y", height) ?? height;
  // An area that cannot follow the page is a limit of its own.
  const maxMm = mm < height - SLACK_MM ? mm : rangeOf(device, "page-height")!.max;
  const length = { mm, maxMm, widthMm, findsEnd, hasRoom: mm > roomy - SLACK_MM };
  chosen.set(device, { length, bottom: await currentValue(device, "br-y") });
}

/** The length in force, if it is platen's choice and not the user's. */
export async function chosenLength(device: Device): Promise<ChosenLength | undefined> {
  const choice = chosen.get(device);
  if (!choice || !rangeOf(device, "page-height")) return undefined;
  return choice.bottom === await currentValue(device, "br-y") ? choice.length : undefined;
}

/** Whether a sheet feeder's paper and area are as its driver starts them. */
export async function isAtLetter(device: Device): Promise<boolean> {
  const heights = [await currentValue(device, "page-height"), await currentValue(device, "br-y")];
  return heights.every((mm) => Math.abs(Number(mm) - SIZES.letter[1]) < SLACK_MM);
}
