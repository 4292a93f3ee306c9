/** Any device as a driverless scanner: what it offers, and how a ticket sets its options. */

import { DEFAULT_MAX_PIXELS } from "../../../image/decode.ts";
import type { RasterFormat } from "../../../image/raster.ts";
import { choicesOf, currentValue, type Device, findOption } from "../../../scan/device.ts";
import { isRange, type OptionValue, type Range } from "../../../scan/option.ts";
import { findSource } from "../../../scan/source.ts";
import { ScanError } from "../../../scan/status.ts";
import type { Placement } from "./canvas.ts";
import { COLOR_MODES, type ColorMode, type Source, type SourceKind } from "../capabilities.ts";
import { toMillimetres, toPixels, toUnits, UNITS_PER_INCH } from "../capabilities.ts";
import type { Ticket, Wishes } from "../capabilities.ts";

/** The first is the default. */
export const FORMATS = ["image/jpeg", "image/png", "image/tiff", "application/pdf"] as const;

/** Clients expect a list, so a device that takes a range offers these. */
const USUAL_RESOLUTIONS = [50, 75, 100, 150, 200, 300, 400, 600, 1200];
const DEFAULT_DPI = 300;
/** The bed's length where a device knows none, as a hand scanner does not. */
const A4_HEIGHT = toUnits(297);

const SOURCES = { platen: "flatbed", simplex: "feeder", duplex: "duplex" } as const;

export interface Offer extends Omit<Source, "colorModes"> {
  readonly colorModes: readonly ColorMode[];
  readonly resolutions: readonly number[];
  /** The value of the device's source option, if it has one. */
  readonly choice?: string;
}

function constraintOf(device: Device, name: string) {
  const option = findOption(device, name);
  return option?.active && option.settable ? option.constraint : undefined;
}

async function setIfOffered(device: Device, name: string, value?: OptionValue): Promise<void> {
  const option = findOption(device, name);
  if (value !== undefined && option?.active && option.settable) await device.set(name, value);
}

function bedOf(device: Device, axis: "x" | "y"): Range | undefined {
  const constraint = constraintOf(device, `br-${axis}`);
  const isInMillimetres = findOption(device, `br-${axis}`)?.unit === "mm";
  return isInMillimetres && isRange(constraint) ? constraint : undefined;
}

async function describeSource(device: Device, kind: SourceKind, choice?: string): Promise<Offer> {
  await setIfOffered(device, "source", choice);
  const dpi = Math.round(Number(await currentValue(device, "resolution"))) || DEFAULT_DPI;
  const allowed = constraintOf(device, "resolution");
  const isAllowed = ({ min, max, step }: Range, value: number) =>
    min <= value && value <= max && (!step || (value - min) % step === 0);
  const resolutions = isRange(allowed)
    ? USUAL_RESOLUTIONS.filter((value) => isAllowed(allowed, value))
    : choicesOf<number>(device, "resolution").filter(Number.isInteger);
  const { pixelsPerLine, lines } = await device.parameters();
  const extent = (axis: "x" | "y", pixels: number | null): Range => {
    const bed = bedOf(device, axis);
    const whole = pixels ? Math.round(pixels * UNITS_PER_INCH / dpi) : A4_HEIGHT;
    return { min: 1, max: Math.max(1, bed ? toUnits(bed.max - bed.min) : whole) };
  };
  const isDeep = choicesOf(device, "depth").includes(16);
  return {
    kind,
    choice,
    width: extent("x", pixelsPerLine),
    height: extent("y", lines),
    colorModes: (Object.keys(COLOR_MODES) as ColorMode[])
      .filter((mode) => isDeep || COLOR_MODES[mode].depth < 16),
    formats: FORMATS,
    resolutions: [...new Set([...resolutions, dpi])].sort((a, b) => a - b),
    intents: ["Document", "TextAndGraphic", "Photo", "Preview"],
  };
}

/** The device's sources. One whose sources have no known name is offered as a flatbed, as it is set. */
export async function offersOf(device: Device): Promise<Offer[]> {
  const offers = [];
  for (const kind of Object.keys(SOURCES) as SourceKind[]) {
    const choice = findSource(device, SOURCES[kind]);
    if (choice) offers.push(await describeSource(device, kind, choice));
  }
  return offers.length > 0 ? offers : [await describeSource(device, "platen")];
}

/** A ticket that has been checked, and the pages that it will give. */
export interface Order extends Ticket {
  readonly choice?: string;
  readonly page: RasterFormat;
}

/** Fills in what the client left open. Fails as "invalid" if it wants what is not on offer. */
export function acceptOrder(offers: readonly Offer[], wishes: Wishes): Order {
  const refuse = (what: string) => new ScanError("invalid", `${what} is not on offer`);
  const offer = offers.find(({ kind }) => kind === (wishes.source ?? kind));
  if (!offer) throw refuse(`the ${wishes.source} source`);
  const { resolutions, width: { max: bedWidth }, height: { max: bedHeight } } = offer;
  const usualDpi = resolutions.findLast((dpi) => dpi <= DEFAULT_DPI) ?? resolutions[0];
  const { colorMode = "RGB24", format = FORMATS[0], dpi = usualDpi } = wishes;
  const { x = 0, y = 0, width = bedWidth - x, height = bedHeight - y } = wishes.region;
  if (!offer.colorModes.includes(colorMode)) throw refuse(colorMode);
  if (!offer.formats.includes(format)) throw refuse(format);
  if (!resolutions.includes(dpi)) throw refuse(`${dpi} dpi`);
  // Clients that round the offset and the size apart overshoot by one.
  if (Math.min(width, height) < 1 || x + width > bedWidth + 1 || y + height > bedHeight + 1) {
    throw refuse(`a region of ${width} x ${height} at ${x},${y}`);
  }
  const page: RasterFormat = {
    ...COLOR_MODES[colorMode],
    width: Math.max(1, toPixels(width, dpi)),
    height: Math.max(1, toPixels(height, dpi)),
    resolution: { x: dpi, y: dpi },
  };
  if (page.width * page.height > DEFAULT_MAX_PIXELS) {
    throw refuse(`a page of more than ${DEFAULT_MAX_PIXELS} pixels`);
  }
  const { kind: source, choice } = offer;
  return { source, choice, region: { x, y, width, height }, colorMode, format, dpi, page };
}

/** Sets one axis of the area to cover the order, and returns the pixels that come before it. */
async function setSpan(device: Device, axis: "x" | "y", { region, dpi }: Order): Promise<number> {
  const start = region[axis], end = start + region[axis === "x" ? "width" : "height"];
  const bed = bedOf(device, axis);
  if (!bed) return toPixels(start, dpi);
  // A device with coarse steps scans a little more, rather than a little less.
  const onStep = (units: number, round: (steps: number) => number, slack: number) =>
    bed.step ? round(toMillimetres(units + slack) / bed.step) * bed.step : toMillimetres(units);
  const near = onStep(start, Math.floor, 0.5), far = onStep(end, Math.ceil, -0.5);
  await setIfOffered(device, `tl-${axis}`, bed.min + near);
  await device.set(`br-${axis}`, end >= toUnits(bed.max - bed.min) ? bed.max : bed.min + far);
  return toPixels(start - toUnits(near), dpi);
}

/**
 * Sets the source, mode, depth, resolution and area; a client can reach no other option. Returns
 * where the order lies in the pages that the device will give.
 */
export async function applyOrder(device: Device, order: Order): Promise<Placement> {
  await setIfOffered(device, "source", order.choice);
  const { channels, depth } = order.page, modes = choicesOf<string>(device, "mode");
  const [lineart, grey, colour] = [/lineart|binary/i, /gr[ae]y/i, /^(?!.*lineart).*colou?r/i]
    .map((pattern) => modes.find((mode) => pattern.test(mode)));
  const monochrome = depth === 1 ? lineart ?? grey : grey;
  await setIfOffered(device, "mode", channels === 3 ? colour ?? grey : monochrome ?? colour);
  await setIfOffered(device, "depth", Math.max(8, depth));
  await setIfOffered(device, "resolution", order.dpi);
  return { x: await setSpan(device, "x", order), y: await setSpan(device, "y", order) };
}
