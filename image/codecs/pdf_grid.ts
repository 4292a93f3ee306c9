/**
 * Chooses the pixels that a PDF page is drawn on. A scan keeps its own, one for one, because any
 * other grid would blur it. Places are in points from the top left of the page as it is shown.
 */

import type { Resolution } from "../raster.ts";
import { checkSize, type DecodeContext, statedResolution } from "./codec.ts";
import type { Address } from "./machine.ts";
import type { PdfDocument } from "./pdfium.ts";

/** As in PDF: x' = a x + c y + e, and y' = b x + d y + f. */
export type Matrix = readonly number[];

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

interface Content {
  readonly pictures: Picture[];
  hasVisibleText: boolean;
}

const POINTS_PER_INCH = 72;
const DEFAULT_DPI = 300, MAX_MIXED_DPI = 600;
/** A picture that covers less of the page is an illustration. */
const MIN_SCAN_SHARE = 0.25;
/** PDFium rounds a picture's edges outwards, so they are put this far inside their pixels. */
const INSET = 0.05;
const TEXT = 1, IMAGE = 3, FORM = 5, INVISIBLE = 3;

function multiply([a, b, c, d, e, f]: Matrix, [g, h, i, j, k, l]: Matrix): Matrix {
  return [a * g + b * i, a * h + b * j, c * g + d * i, c * h + d * j]
    .concat(e * g + f * i + k, e * h + f * j + l);
}

/** From the page's own coordinates, which may be cropped and rotated, to places. */
function viewMatrix(pdf: PdfDocument, page: Address, width: number, height: number): Matrix {
  const [left, top, right, bottom] = pdf
    .results(Float32Array, 4, (to) => pdf.api.FPDF_GetPageBoundingBox(page, to));
  return [
    [1, 0, 0, -1, -left, top],
    [0, 1, 1, 0, -bottom, -left],
    [-1, 0, 0, 1, right, -bottom],
    [0, -1, -1, 0, width + bottom, height + left],
  ][pdf.api.FPDFPage_GetRotation(page) & 3];
}

function survey(pdf: PdfDocument, object: Address, outer: Matrix, content: Content): void {
  const { api } = pdf, type = api.FPDFPageObj_GetType(object);
  if (type === TEXT) {
    content.hasVisibleText ||= api.FPDFTextObj_GetTextRenderMode(object) !== INVISIBLE;
  }
  if (type !== IMAGE && type !== FORM) return;
  const own = pdf.results(Float32Array, 6, (to) => api.FPDFPageObj_GetMatrix(object, to));
  const place = multiply(own, outer);
  if (type === IMAGE) {
    const [width, height] = pdf
      .results(Int32Array, 2, (to) => api.FPDFImageObj_GetImagePixelSize(object, to, to + 4));
    if (width > 0 && height > 0) content.pictures.push({ width, height, place });
  } else {
    for (let i = 0; i < api.FPDFFormObj_CountObjects(object); i++) {
      survey(pdf, api.FPDFFormObj_GetObject(object, i), place, content);
    }
  }
}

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

export function chooseGrid(pdf: PdfDocument, page: Address, context: DecodeContext): Grid {
  const { api } = pdf, width = api.FPDF_GetPageWidthF(page), height = api.FPDF_GetPageHeightF(page);
  const content: Content = { pictures: [], hasVisibleText: false };
  const view = viewMatrix(pdf, page, width, height);
  for (let i = 0; i < api.FPDFPage_CountObjects(page); i++) {
    survey(pdf, api.FPDFPage_GetObject(page, i), view, content);
  }
  const { pictures, hasVisibleText } = content;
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
