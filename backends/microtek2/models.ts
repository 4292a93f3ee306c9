/** The scanners that this driver knows. Any other is refused: wrong commands can break one. */

import { ScanError } from "../../scan/status.ts";
import { hex } from "./sense.ts";

export interface Model {
  readonly name: string;
  /** Takes no gamma table, so the host applies the curve. */
  readonly hostGamma?: boolean;
  /** Takes no shading table either. Its control bits say which sensor cells make the pixels. */
  readonly controlBits?: { readonly bytes: number; readonly first: number };
  /** Hands over its own reading of the calibration strip, so the host need not scan that. */
  readonly storesShading?: boolean;
  /** Ignores brightness and contrast, so the host applies them. */
  readonly hostEnhancement?: boolean;
  /** Deep samples fill all 16 bits of their words. */
  readonly fullRangeWords?: boolean;
  readonly calibratesOnHost?: boolean;
  readonly avoidsBacktracking?: boolean;
  /** Calibrates at half the optical resolution for scans of up to this many dpi. */
  readonly halfCalibrationUpTo?: number;
  /** Needs a dark pass whatever it says, with the carriage held and an undocumented status bit. */
  readonly heldDarkPass?: boolean;
  /** Says that it is ready before it is. */
  readonly settleMs?: number;
  /** Locks up on READ IMAGE STATUS. */
  readonly noImageStatus?: boolean;
  /** Gives the sizes in READ IMAGE INFO as 16-bit numbers. */
  readonly shortImageInfo?: boolean;
  readonly faultyLineart?: boolean;
  /** Says that its colours are segregated where they are chunky. */
  readonly misreportsLayout?: boolean;
  /** Needs an even window width, and starts chunky lines of odd length two bytes late. */
  readonly oddWidthFault?: boolean;
  readonly unstatedDepth?: number;
}

interface Entry extends Model {
  readonly codes: readonly number[];
  byFirmware?(revision: number): Partial<Model>;
}

const BARE_SENSOR = { hostGamma: true, calibratesOnHost: true, avoidsBacktracking: true };
const C3 = { ...BARE_SENSOR, hostEnhancement: true, controlBits: { bytes: 320, first: 7 } };
const X6 = { byFirmware: (revision: number) => ({ oddWidthFault: revision === 1 }) };

const MODELS: readonly Entry[] = [
  { codes: [0x81, 0xab], name: "ScanMaker 4" },
  {
    codes: [0x85],
    name: "ScanMaker V300 / ColorPage-EP",
    noImageStatus: true,
    byFirmware: (revision) => ({ shortImageInfo: revision < 2.7 }),
  },
  { codes: [0x87], name: "ScanMaker 5", hostGamma: true },
  { codes: [0x89], name: "ScanMaker 6400XL", faultyLineart: true },
  { codes: [0x8a], name: "ScanMaker 9600XL" },
  { codes: [0x8c], name: "ScanMaker 630 / ScanMaker V600" },
  { codes: [0x8d, 0x93], name: "ScanMaker 336 / ScanMaker V310" },
  { codes: [0x90, 0x92], name: "E3+ / Vobis HighScan" },
  { codes: [0x91], name: "ScanMaker X6 / Phantom 636", ...X6, misreportsLayout: true },
  {
    codes: [0x70, 0x71, 0x94, 0xa0],
    name: "Phantom 330cx / Phantom 336cx / SlimScan C3",
    ...C3,
    storesShading: true,
  },
  { codes: [0x95], name: "ArtixScan 1010" },
  { codes: [0x97], name: "ScanMaker 636" },
  { codes: [0x98], name: "ScanMaker X6EL", ...X6 },
  { codes: [0x99], name: "ScanMaker X6USB", ...X6 },
  {
    codes: [0x9a],
    name: "Phantom 636cx / C6",
    ...BARE_SENSOR,
    controlBits: { bytes: 647, first: 18 },
    heldDarkPass: true,
    settleMs: 2000,
  },
  { codes: [0x9d], name: "AGFA Duoscan T1200" },
  { codes: [0xa3], name: "ScanMaker V6USL", hostGamma: true },
  { codes: [0xa5], name: "ArtixScan 4000t" },
  { codes: [0xac], name: "ScanMaker V6UL", hostGamma: true },
  { codes: [0xaf], name: "SlimScan C3", ...C3 },
  {
    codes: [0xb0],
    name: "ScanMaker X12USL",
    fullRangeWords: true,
    calibratesOnHost: true,
    halfCalibrationUpTo: 600,
    unstatedDepth: 14,
  },
  { codes: [0xb3], name: "ScanMaker 3600" },
  { codes: [0xb4], name: "ScanMaker 4700" },
  { codes: [0xb6], name: "ScanMaker V6UPL", hostGamma: true },
  { codes: [0xb8], name: "ScanMaker 3700" },
  {
    codes: [0xde],
    name: "ScanMaker 9800XL",
    hostGamma: true,
    fullRangeWords: true,
    calibratesOnHost: true,
    avoidsBacktracking: true,
    halfCalibrationUpTo: Infinity,
  },
];

/** Vendor and product ids of the scanners that speak this protocol over USB. */
export const USB_IDS: readonly (readonly [number, number])[] = [
  [0x04ce, 0x0300],
  ...[0x0094, 0x0099, 0x009a, 0x00a0, 0x00a3, 0x00b6, 0x80a3, 0x80ac]
    .map((product) => [0x05da, product] as const),
];

export interface Identity {
  /** As the scanner gives them, padded with spaces. */
  readonly vendor: string;
  readonly product: string;
  readonly firmware: string;
  readonly model: Model;
}

const INQUIRY = { type: 0, version: 2, vendor: 8, product: 16, firmware: 32, model: 36 };
const SCSI_2 = 2;

export const SCANNER_TYPE = 6;

/** Reads a reply to INQUIRY, and refuses everything but the scanners of the table. */
export function identify(reply: Uint8Array): Identity {
  const text = (from: number, to: number) =>
    String.fromCharCode(...reply.subarray(from, to)).replace(/[^ -~]/g, " ");
  const vendor = text(INQUIRY.vendor, INQUIRY.product);
  const product = text(INQUIRY.product, INQUIRY.firmware);
  const firmware = text(INQUIRY.firmware, INQUIRY.model);
  const refuse = (why: string) =>
    new ScanError("io-error", `"${`${vendor.trim()} ${product}`.trim()}" ${why}`);
  if (reply[INQUIRY.type] !== SCANNER_TYPE) throw refuse("is not a scanner");
  if (!/^(microtek|agfa|)$/i.test(vendor.trim())) throw refuse("is not made by Microtek");
  if (!(reply[INQUIRY.version] & SCSI_2) || reply.length <= INQUIRY.model) {
    throw refuse("does not have Microtek's SCSI-2 commands");
  }
  const code = reply[INQUIRY.model], entry = MODELS.find(({ codes }) => codes.includes(code));
  if (!entry) throw refuse(`is an unknown model (0x${hex(code)}); wrong commands could damage it`);
  const model = { ...entry, ...entry.byFirmware?.(parseFloat(firmware)) };
  return { vendor, product, firmware, model };
}
