/**
 * Calibration by the host. The scanner's white strip is scanned raw, with the lamp on and for some
 * models off, to learn what each sensor cell gives for white and for black.
 */

import { ScanError } from "../../scan/status.ts";
import { type Attributes, MIN_DPI, SOURCES } from "./attributes.ts";
import { tableBytes } from "./gamma.ts";
import { LineDecoder, type Row } from "./layouts.ts";
import type { Plan } from "./plan.ts";
import { ALL_COLOURS, type Scanner } from "./scanner.ts";
import type { SystemStatus } from "./system_status.ts";
import { NEUTRAL, NEUTRAL_TONE, type ScanWindow, WINDOW_FLAGS } from "./window.ts";

/** Each cell's white and black, for the models that leave the correction to the host. */
export interface Shading {
  readonly white: Row;
  readonly dark?: Row;
  readonly depth: number;
}

const NEEDS_DARK_PASS = 0x20;

/** Over a strip narrower than this, in dots, the carriage stands still. */
const MIN_STRIP_TO_MOVE = 10;

/** All the lines of a pass are held at once. Real strips give a few dozen. */
const MAX_PASS_BYTES = 1 << 27;

/** What READ SHADING gives. */
const STORED = { lines: 18, cells: 2560, depth: 8, extraBits: 2 };

const GREEN = 1;

function calibrationWindow({ attributes, model, window }: Plan, isHeld: boolean): ScanWindow {
  const { opticalDpi, calibrationStrip, bed, depths } = attributes;
  const divisor = window.dpi.x <= (model.halfCalibrationUpTo ?? 0) ? 2 : 1;
  const stays = isHeld || calibrationStrip.height < MIN_STRIP_TO_MOVE;
  return {
    ...calibrationStrip,
    left: 0,
    width: bed.width,
    source: SOURCES.flatbed,
    dpi: { x: Math.floor(opticalDpi / divisor), y: Math.max(MIN_DPI, Math.floor(opticalDpi / 5)) },
    mode: "Color",
    depth: depths.at(-1)!,
    brightness: NEUTRAL,
    contrast: NEUTRAL,
    threshold: NEUTRAL,
    halftone: 0,
    tones: Array(4).fill(NEUTRAL_TONE),
    flags: WINDOW_FLAGS.raw | WINDOW_FLAGS.quality | (stays ? WINDOW_FLAGS.carriageStays : 0),
  };
}

const lowerMedian = (values: Uint16Array) => values.sort()[values.length - 1 >> 1];
const mean = (values: Uint16Array) => values.reduce((sum, value) => sum + value, 0) / values.length;

/** One value for each cell, from its values in all the rows. */
function condense(rows: readonly Row[], summarise: (values: Uint16Array) => number): Row {
  const column = new Uint16Array(rows.length);
  return rows[0].map((plane, colour) =>
    plane.map((_, x) => {
      for (let y = 0; y < rows.length; y++) column[y] = rows[y][colour][x];
      return summarise(column);
    })
  );
}

/** Turns readings into what the scanner wants in its table. */
function shadingFunction({ shadingFunction, gammaTable, balance }: Attributes, row: Row): Row {
  const square = (gammaTable?.entries ?? 4096) ** 2;
  const functions: Record<number, (value: number, balance: number) => number> = {
    0x01: (value) => square / value,
    0x11: (value, balance) => square / Math.floor(value * balance / 255),
    0x15: (value, balance) => Math.floor(2 ** 30 / value) * balance / 256,
  };
  const apply = functions[shadingFunction];
  if (!apply) return row;
  return row.map((plane, c) => plane.map((value) => Math.min(0xffff, apply(value, balance[c]))));
}

/** Scans the strip. Returns the readings, and the status as it then stands. */
async function measure(
  scanner: Scanner,
  plan: Plan,
  isDark: boolean,
): Promise<[Row, SystemStatus]> {
  const { attributes, model } = plan, isHeld = isDark && model.heldDarkPass === true;
  const window = calibrationWindow(plan, isHeld), info = await scanner.begin(window, model);
  const decoder = new LineDecoder(info, window, attributes, model), rows: Row[] = [];
  if (info.lines * info.bytesPerLine > MAX_PASS_BYTES) {
    throw new ScanError("io-error", `the scanner announced ${info.lines} lines of calibration`);
  }
  let status = await scanner.readStatus();
  if (isDark) {
    status = status.with({ flatbedLamp: false, holdCarriage: isHeld, calibrating: isHeld });
    await scanner.sendStatus(status);
  }
  for await (const strip of scanner.strips(info)) rows.push(...decoder.rows(strip));
  decoder.finish();
  const readings = condense(rows, attributes.layout === "segregated" ? mean : lowerMedian);
  if (!model.controlBits) {
    const colours = shadingFunction(attributes, readings), { layout, planes } = attributes;
    const inScannerOrder = colours.map((_, plane) => colours[planes.indexOf(plane)]);
    const table = tableBytes(layout === "planar" ? inScannerOrder : colours, 2);
    await scanner.sendShading(table, { colour: ALL_COLOURS, hasWords: true, isDark });
  }
  return [readings, status];
}

/** Measures the sensor, and gives the scanner the result if it takes a table. */
export async function calibrate(
  scanner: Scanner,
  plan: Plan,
  status: SystemStatus,
): Promise<Shading> {
  const { attributes: { depths, layout, shadingFunction }, model } = plan, depth = depths.at(-1)!;
  if (!layout || (depth === 8 && !model.controlBits)) {
    const why = "this scanner has no deep colour mode to calibrate with";
    throw new ScanError("unsupported", `${why}; use --backend-calibration=no`);
  }
  const isHeld = model.heldDarkPass === true;
  const lit = { noBacktracking: true, flatbedLamp: true, calibrating: isHeld };
  let dark: Row | undefined;
  if (shadingFunction & NEEDS_DARK_PASS || isHeld) {
    await scanner.sendStatus(
      status.with({ ...lit, noSelfCalibration: false, holdCarriage: isHeld }),
    );
    [dark, status] = await measure(scanner, plan, true);
  }
  const noSelfCalibration = dark !== undefined;
  await scanner.sendStatus(status.with({ ...lit, noSelfCalibration, holdCarriage: false }));
  const [white, after] = await measure(scanner, plan, false);
  await scanner.sendStatus(after.with({ noSelfCalibration: true }));
  return { white, dark, depth };
}

/** The scanner's own reading of its strip, in the colours of the scan that has just begun. */
export async function readStoredShading(
  scanner: Scanner,
  { window, attributes }: Plan,
): Promise<Shading> {
  const { lines, cells, depth, extraBits } = STORED, isColour = window.mode === "Color";
  const planes = !isColour ? [0] : attributes.layout === "planar" ? attributes.planes : [0, 1, 2];
  const colours = planes.length;
  const read = async (isDark: boolean) => {
    // A run of low bytes is followed by a run of high bytes. Dark values have only the former.
    const run = isDark ? cells : 2 * cells;
    const kind = { colour: isColour ? ALL_COLOURS : GREEN, hasWords: !isDark, isDark };
    const bytes = await scanner.readShading(lines, colours * run, kind);
    const plane = (start: number) =>
      new Uint16Array(cells).map((_, x) =>
        bytes[start + x] | (isDark ? 0 : bytes[start + cells + x] << 8)
      );
    const rows = Array.from(
      { length: lines },
      (_, y) => planes.map((index) => plane((y * colours + index) * run)),
    );
    return condense(rows, (values) => lowerMedian(values) >> extraBits);
  };
  return { white: await read(false), dark: await read(true), depth };
}
