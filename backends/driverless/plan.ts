/** From the options to what is asked of the scanner, and from its answer to the page promised. */

import type { Raster, RasterFormat } from "../../image/raster.ts";
import { rotate } from "../../image/transform.ts";
import type { Range } from "../../scan/option.ts";
import type { Values } from "../../scan/option_set.ts";
import { onCanvas, type Placement } from "./canvas.ts";
import { ADJUSTMENTS, type Capabilities, toPixels, toUnits } from "../escl/capabilities.ts";
import { ADJUSTMENT_OPTIONS, chosenSource, colorModeFor, FORMATS, NO_INTENT } from "./options.ts";
import type { Ticket } from "../escl/ticket.ts";

export interface Plan {
  readonly ticket: Ticket;
  readonly usesFormatExt: boolean;
  /** What the caller will get. */
  readonly page: RasterFormat;
  /** Where that lies in what the scanner sends. */
  readonly placement: Placement;
  readonly turnBacks: boolean;
}

/** One axis of the area. Below the scanner's minimum, more is asked for and the rest cut off. */
function span(values: Values, axis: "x" | "y", limits: Range, dpi: number) {
  const [near, far] = [values[`tl-${axis}`], values[`br-${axis}`]].map(Number).sort((a, b) =>
    a - b
  );
  const wanted = Math.max(1, Math.min(limits.max, toUnits(far - near)));
  const start = Math.min(toUnits(near), limits.max - wanted);
  const length = Math.max(wanted, limits.min), offset = Math.min(start, limits.max - length);
  const pixels = Math.max(1, toPixels(wanted, dpi));
  return { offset, length, pixels, skipped: toPixels(start - offset, dpi) };
}

export function planScan(capabilities: Capabilities, values: Values): Plan {
  const source = chosenSource(capabilities, values);
  const dpi = Number(values.resolution), mode = String(values.mode);
  const across = span(values, "x", source.width, dpi), down = span(values, "y", source.height, dpi);
  // What the scanner would do anyway is left unsaid, so that firmware has less to object to.
  const adjustments = ADJUSTMENTS.flatMap((name) => {
    const value = values[ADJUSTMENT_OPTIONS[name][0]], range = capabilities.adjustments[name];
    const usual = range && (range.normal ?? Math.round((range.min + range.max) / 2));
    return value === usual ? [] : [[name, value]];
  });
  return {
    ticket: {
      source: source.kind,
      region: { x: across.offset, y: down.offset, width: across.length, height: down.length },
      colorMode: colorModeFor(source, mode)!,
      format: FORMATS[String(values["transfer-format"])],
      dpi,
      intent: values.intent === NO_INTENT ? undefined : String(values.intent),
      adjustments: Object.fromEntries(adjustments),
    },
    usesFormatExt: source.usesFormatExt,
    page: {
      width: across.pixels,
      height: down.pixels,
      channels: mode === "Color" ? 3 : 1,
      depth: mode === "Lineart" ? 1 : 8,
    },
    placement: {
      x: across.skipped,
      y: down.skipped,
      threshold: Math.round(Number(values.threshold) * 255 / 100),
    },
    turnBacks: source.kind === "duplex" && values["turn-backs"] === true,
  };
}

/** The page that was promised, from the job's picture of this index. */
export function finishPage(picture: Raster, index: number, plan: Plan): Raster {
  const upright = plan.turnBacks && index % 2 === 1 ? rotate(picture, 2) : picture;
  return onCanvas(upright, plan.page, plan.placement);
}
