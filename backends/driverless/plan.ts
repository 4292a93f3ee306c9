/** From the options to what is asked of the scanner. */

import type { RasterFormat } from "../../image/raster.ts";
import type { Region } from "../../image/transform.ts";
import type { Range } from "../../scan/option.ts";
import type { Values } from "../../scan/option_set.ts";
import { ADJUSTMENTS, type Capabilities, type Source, type Ticket } from "./capabilities.ts";
import { toPixels, toUnits } from "./capabilities.ts";
import { ADJUSTMENT_OPTIONS, chosenSource, colorModeFor, FORMATS, NO_INTENT } from "./options.ts";

export interface Plan {
  readonly source: Source;
  readonly ticket: Ticket;
  /** The user's area in units, which lies within the ticket's. */
  readonly wanted: Region;
  /** What the caller will get if the scanner does as it is told. */
  readonly page: RasterFormat;
  /** At depth 1, greys below this (of 255) become black. */
  readonly threshold: number;
  readonly turnBacks: boolean;
}

/** One axis of the area. Below the scanner's minimum, more is asked for and the rest cut off. */
function span(values: Values, axis: "x" | "y", limits: Range, ignoresArea = false) {
  const [near, far] = [values[`tl-${axis}`], values[`br-${axis}`]].map(Number).sort((a, b) =>
    a - b
  );
  const wanted = Math.max(1, Math.min(limits.max, toUnits(far - near)));
  const start = Math.min(toUnits(near), limits.max - wanted);
  const length = ignoresArea ? limits.max : Math.max(wanted, limits.min);
  return { start, wanted, length, offset: Math.min(start, limits.max - length) };
}

export function planScan(capabilities: Capabilities, values: Values): Plan {
  const source = chosenSource(capabilities, values);
  const dpi = Number(values.resolution), mode = String(values.mode);
  const across = span(values, "x", source.width, capabilities.ignoresArea);
  const down = span(values, "y", source.height, capabilities.ignoresArea);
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
    source,
    wanted: { x: across.start, y: down.start, width: across.wanted, height: down.wanted },
    page: {
      width: Math.max(1, toPixels(across.wanted, dpi)),
      height: Math.max(1, toPixels(down.wanted, dpi)),
      channels: mode === "Color" ? 3 : 1,
      depth: mode === "Lineart" ? 1 : 8,
    },
    threshold: Math.round(Number(values.threshold) * 255 / 100),
    turnBacks: source.kind === "duplex" && values["turn-backs"] === true,
  };
}
