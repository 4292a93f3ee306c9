/** A device's options in the layout of `scanimage -A`, which other programs parse. */

import { currentValue, type Device } from "../../scan/device.ts";
import { isRange, type Option, type OptionValue } from "../../scan/option.ts";
import { flagOf, labelOf, nearEdge, sizedAxis } from "./settings.ts";
import { formatNumber, unitSymbol } from "./option_values.ts";

const INDENT = " ".repeat(8);
const TEXT_WIDTH = 70;

export interface ListingOptions {
  /** Includes sensors and switches that software cannot set. */
  readonly all: boolean;
  /** For programs that parse scanimage, which shows a switch that it cannot read as on. */
  readonly asScanimage: boolean;
}

function wrapped(text: string): string[] {
  const line = new RegExp(`\\S.{0,${TEXT_WIDTH - 1}}(?=\\s|$)|\\S+`, "gm");
  return (text.match(line) ?? []).map((piece) => INDENT + piece.trimEnd());
}

/** `origin` is taken off the greatest value: a width cannot reach beyond the bed. */
function valueSyntax(option: Option, origin: number): string {
  const { type, constraint, unit, length } = option;
  const auto = option.automatic ? "auto|" : "";
  if (type === "button") return "";
  if (type === "bool") return `[=(${auto}yes|no)]`;
  if (type === "string") {
    return ` ${auto}${(constraint as string[] | undefined)?.join("|") ?? "<string>"}`;
  }

  const more = length > 1 ? ",..." : "", number = (value: number) => formatNumber(option, value);
  if (!constraint) return ` ${auto}<${type === "int" ? "int" : "float"}>${more}`;
  if (!isRange(constraint)) {
    return ` ${auto}${(constraint as number[]).map(number).join("|")}${unitSymbol(unit)}${more}`;
  }
  const { min, max, step } = constraint;
  const steps = step ? ` (in steps of ${number(step)})` : "";
  return ` ${auto}${number(min)}..${number(max - origin)}${unitSymbol(unit)}${more}${steps}`;
}

function shownValue(option: Option, value: OptionValue | undefined, origin: number): string[] {
  if (typeof value === "boolean") return [value ? "yes" : "no"];
  if (typeof value === "number") return [formatNumber(option, value - origin)];
  return typeof value === "string" ? [value] : [];
}

function marks({ active, hardware, settable, advanced }: Option): string[] {
  if (!active) return ["inactive"];
  if (hardware) return ["hardware"];
  if (!settable) return ["read-only"];
  return advanced ? ["advanced"] : [];
}

async function describe(device: Device, option: Option, asScanimage: boolean): Promise<string[]> {
  const flag = flagOf(option), axis = sizedAxis(option);
  const origin = axis ? await nearEdge(device, axis) : 0;
  const standIn = asScanimage && option.active && option.type === "bool" ? true : undefined;
  const value = option.type === "button"
    ? null
    : await currentValue(device, option.name) ?? standIn;
  const notes = [...shownValue(option, value, origin), ...marks(option)].map((note) =>
    ` [${note}]`
  );
  return [
    `    ${labelOf(flag)}${valueSyntax(option, origin)}${notes.join("")}`,
    ...wrapped(flag.help),
  ];
}

export async function listOptions(
  device: Device,
  { all, asScanimage }: ListingOptions,
): Promise<string> {
  const lines: string[] = [];
  let group: string | undefined;
  for (const option of device.options.filter(({ settable }) => all || settable)) {
    if (option.group && option.group !== group) lines.push(`  ${option.group}:`);
    group = option.group;
    lines.push(...await describe(device, option, asScanimage));
  }
  return lines.map((line) => `${line}\n`).join("");
}
