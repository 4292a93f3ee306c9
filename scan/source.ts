/**
 * Where a device takes its paper from. SANE has no rule for that, so this goes by the names that
 * Debian's drivers, and the makers' own, give to their sources and switches.
 */

import { choicesOf, currentValue, type Device, isSettable } from "./device.ts";
import { ScanError } from "./status.ts";

/** A flatbed gives the same page for ever. A feeder runs out, and in duplex gives two pages a sheet. */
export type SourceKind = "flatbed" | "feeder" | "duplex";

/** The first match counts. */
const SOURCE_NAMES: readonly (readonly [SourceKind, RegExp])[] = [
  // ADF Duplex; Card Duplex (fujitsu, canon_dr); Automatic Document Feeder(left aligned,Duplex).
  ["duplex", /duplex|(two|double|2)[ -]?sided/i],
  // ADF Front; AutoFeeder (microtek); Manual Feed Tray (bh); Card Back (fujitsu, canon_dr).
  ["feeder", /adf|feed|simplex|^card (front|back)/i],
  // Normal (avision, hp); fb (kvs1025); Document Table (Epson's own drivers).
  ["flatbed", /flat ?bed|platen|normal|table|glass|opaque|^fb$/i],
  // Film lies still too.
  ["flatbed", /transparen|^(tma|tpu|tpo|uta|xpa)|negative|positive|slide|film/i],
];

/** The options that choose between one side and two: epson2's, and epson's. */
const FEEDER_MODES = ["adf-mode", "adf_mode"];

/** Only a feeder has these, so they tell a sheet-fed device that has no `source`. */
const FEEDER_OPTIONS = ["feeder-mode", "duplex", "page-height", ...FEEDER_MODES];

/** Undefined for a name that does not tell, such as `Auto`. */
export function kindOfSource(name: string): SourceKind | undefined {
  return SOURCE_NAMES.find(([, pattern]) => pattern.test(name))?.[0];
}

async function kindBySwitches(device: Device): Promise<SourceKind | undefined> {
  // artec and ibm switch the feeder on, and canon switches it off.
  const adf = await currentValue(device, "adf"), noAdf = await currentValue(device, "noadf");
  if (adf === true || noAdf === false) return "feeder";
  if (adf === false || noAdf === true) return "flatbed";
  return FEEDER_OPTIONS.some((name) => isSettable(device, name)) ? "feeder" : undefined;
}

/** What the device is set to. Where that cannot be told, it may well never run out of pages. */
export async function currentSource(device: Device): Promise<SourceKind | undefined> {
  const name = await currentValue(device, "source");
  const kind = typeof name === "string" ? kindOfSource(name) : await kindBySwitches(device);
  if (kind === "flatbed") return kind;
  for (const option of [...FEEDER_MODES, "duplex"]) {
    const value = await currentValue(device, option);
    if (value === true || kindOfSource(String(value)) === "duplex") return "duplex";
  }
  return kind;
}

/** The first of the device's sources of this kind that takes the fronts of ordinary sheets. */
export function findSource(device: Device, kind: SourceKind): string | undefined {
  const names = choicesOf<string>(device, "source").filter((name) => kindOfSource(name) === kind);
  const isSpecial = /card|manual|slide|film|negative|positive|transparen|^(tma|tpu|tpo|uta|xpa)/i;
  return names.find((name) => !/back/i.test(name) && !isSpecial.test(name));
}

/** Sets the feeder, if there is one. Duplex may be a source, a mode of the feeder or a switch. */
export async function chooseFeeder(device: Device, duplex: boolean): Promise<void> {
  const [one, both] = [findSource(device, "feeder"), findSource(device, "duplex")];
  const source = duplex ? both ?? one : one ?? both;
  if (source) await device.set("source", source);
  else if (isSettable(device, "adf")) await device.set("adf", true);
  // Panasonic's drivers stop after one sheet unless they are told otherwise.
  const whole = choicesOf<string>(device, "feeder-mode").find((m) => /^(all|continuous)/i.test(m));
  if (whole) await device.set("feeder-mode", whole);
  if (!duplex || both) return;
  for (const option of FEEDER_MODES) {
    const mode = choicesOf<string>(device, option).find((name) => kindOfSource(name) === "duplex");
    if (mode) return void await device.set(option, mode);
  }
  if (isSettable(device, "duplex")) return void await device.set("duplex", true);
  throw new ScanError("unsupported", "it cannot scan both sides at once; try --two-pass");
}
