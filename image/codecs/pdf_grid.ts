/**
 * Chooses the pixels that a PDF page is drawn on. A scan keeps its own, one for one, because any
 * other grid would blur it. Places are in points from the top left of the page as it is shown.
 */

import type { Resolution } from "../raster.ts";
import { checkSize, type DecodeContext, statedResolution } from "./codec.ts";
import type { Address } from "./machine.ts";
import { type Matrix, matrixOf, multiply, type PageObject } from "./pdf_objects.ts";
import type { PdfDocument } from "./pdfium.ts";

export interface Grid {
  readonly width: number;
  readonly height: number;
  readonly resolution?: Resolution;
  readonly fromPoints: Matrix;
}

interface Picture {
  readonly width: number;
  readonly height: number;
  /** Where its unit square lies on the page. */
  readonly place: Matrix;
}

const POINTS_PER_INCH = 72;
const DEFAULT_DPI = 300, MAX_MIXED_DPI = 600;
/** A picture that covers less of the page is an illustration. */
const MIN_SCAN_SHARE = 0.25;
/** PDFium rounds a picture's edges outwards, so they are put this far inside their pixels. */
const INSET = 0.05;

function areaOf({ place: [a, b, c, d] }: Picture): number {
  return Math.abs(a * d - b * c);
}

/** Pixels per point, whatever the direction. */
function densityOf(picture: Picture): number {
  return Math.sqrt(picture.width * picture.height / areaOf(picture));
}

function evenGrid(width: number, height: number, density: number): Grid {
  const [across, down] = [width, height].map((side) => Math.max(1, Math.round(side * density)));
  return {
    width: across,
    height: down,
    ...statedResolution(density, density, POINTS_PER_INCH),
    fromPoints: [density, 0, 0, density, 0, 0],
  };
}

/** One axis of a grid on which a picture of `pixels` spans `extent` points from `start`. */
function fitAxis(side: number, pixels: number, start: number, extent: number): number[] {
  const density = pixels / Math.abs(extent), near = Math.min(start, start + extent);
  const size = Math.max(1, Math.round(side * density));
  // Page sizes are often rounded to whole points, which is no reason to cut or pad a scan.
  const fillsSide = Math.abs(size - pixels) <= Math.max(1, density) && Math.abs(near) <= 1;
  const scale = (pixels - 2 * INSET) / Math.abs(extent);
  const offset = (fillsSide ? 0 : Math.round(near * density)) + INSET - near * scale;
  return [fillsSide ? pixels : size, density, scale, offset];
}

function gridOfScan(width: number, height: number, scan: Picture): Grid {
  const [a, b, c, d, e, f] = scan.place, isTurned = Math.abs(b) > Math.abs(a);
  const skew = isTurned ? Math.hypot(a, d) : Math.hypot(b, c);
  if (skew * densityOf(scan) > INSET) return evenGrid(width, height, densityOf(scan));
  const [x, y] = isTurned
    ? [fitAxis(width, scan.height, e, c), fitAxis(height, scan.width, f, b)]
    : [fitAxis(width, scan.width, e, a), fitAxis(height, scan.height, f, d)];
  return {
    width: x[0],
    height: y[0],
    ...statedResolution(x[1], y[1], POINTS_PER_INCH),
    fromPoints: [x[2], 0, 0, y[2], x[3], y[3]],
  };
}

export function chooseGrid(
  pdf: PdfDocument,
  page: Address,
  objects: readonly PageObject[],
  context: DecodeContext,
): Grid {
  const { api } = pdf, width = api.FPDF_GetPageWidthF(page), height = api.FPDF_GetPageHeightF(page);
  const pictures = objects.filter(({ kind }) => kind === "picture").map(({ handle, outer }) => {
    const [width, height] = pdf
      .results(Int32Array, 2, (to) => api.FPDFImageObj_GetImagePixelSize(handle, to, to + 4));
    return { width, height, place: multiply(matrixOf(pdf, handle), outer) };
  }).filter(({ width, height }) => width > 0 && height > 0);
  const hasVisibleText = objects.some(({ kind }) => kind === "text");
  for (const picture of pictures) checkSize(picture.width, picture.height, context);

  const [finest] = pictures.filter((picture) => areaOf(picture) >= MIN_SCAN_SHARE * width * height)
    .sort((a, b) => densityOf(b) - densityOf(a));
  const dpi = finest ? densityOf(finest) * POINTS_PER_INCH : DEFAULT_DPI;
  const isScan = finest && pictures.length === 1 && !hasVisibleText &&
    (dpi >= POINTS_PER_INCH - 1 || api.FPDFPage_CountObjects(page) === 1);
  // A scan in layers, or with a stamp on it, still keeps its pixels if they are fine enough.
  const isFineEnough = finest && dpi >= 0.95 * DEFAULT_DPI && dpi <= 1.05 * MAX_MIXED_DPI;
  if (isScan || isFineEnough) return gridOfScan(width, height, finest);
  const mixedDpi = Math.max(DEFAULT_DPI, Math.min(MAX_MIXED_DPI, dpi));
  return evenGrid(width, height, mixedDpi / POINTS_PER_INCH);
}
