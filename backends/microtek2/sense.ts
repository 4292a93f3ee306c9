/** Why a scanner refused a command. */

import { ScanError, type Status } from "../../scan/status.ts";

const SENSE = { key: 2, code: 12, qualifier: 13, text: 18 };

/** Hardware error, illegal request and vendor-specific: the keys that come with Microtek's codes. */
const KEYS_WITH_CODES = [4, 5, 9];

const OTHER_KEYS: Readonly<Record<number, string>> = {
  2: "the scanner is not ready",
  6: "the scanner was reset",
};

/** By sense code and qualifier. Those without a status are I/O errors. */
const CAUSES: Readonly<Record<number, readonly [string, Status?]>> = {
  0x0005: ["the scanner has no more data", "eof"],
  0x0300: ["writing the firmware failed"],
  0x1a00: ["the parameters have the wrong length"],
  0x2000: ["the scanner does not know the command"],
  0x2400: ["a field of the command is invalid"],
  0x2500: ["there is no such logical unit"],
  0x2600: ["a parameter is invalid"],
  0x2602: ["a parameter is out of range"],
  0x2c00: ["the command came out of order"],
  0x2c01: ["there are too many windows"],
  0x2c02: ["the windows do not go together"],
  0x3a00: ["the feeder or transparency adapter is empty", "no-docs"],
  0x3a01: ["the door is open", "cover-open"],
  0x3a02: ["the door has to be open"],
  0x3d00: ["bus fault in the identify message"],
  0x4081: ["the self-test of the processor failed"],
  0x4082: ["the self-test of the static memory failed"],
  0x4084: ["the self-test of the dynamic memory failed"],
  0x4088: ["the self-test of the DC offset failed"],
  0x4090: ["the self-test of the gain failed"],
  0x40a0: ["the self-test of the positioning failed"],
  0x4900: ["bus fault in a message"],
  0x4a00: ["bus fault in the command phase"],
  0x4b00: ["bus fault in the data phase"],
  0x5300: ["the feeder is empty or jammed", "no-docs"],
  0x5400: ["the paper has jammed", "jammed"],
  0x5500: ["the job was stopped at the scanner", "cancelled"],
  0x6000: ["the lamp has failed"],
  0x8000: ["the scanner gave up the scan"],
  0x9608: ["the FireWire bridge is busy", "busy"],
};

export function hex(number: number, digits = 2): string {
  return number.toString(16).padStart(digits, "0");
}

/** The failure that sense data stands for, or undefined if it says that all is well. */
export function senseError(command: string, sense?: Uint8Array): ScanError | undefined {
  if (!sense || sense.length <= SENSE.key) {
    return new ScanError("io-error", `the scanner refused ${command} and gave no reason`);
  }
  const key = sense[SENSE.key] & 0x0f;
  if (key === 0) return undefined;
  const code = sense[SENSE.code] ?? 0, qualifier = sense[SENSE.qualifier] ?? 0;
  const known = KEYS_WITH_CODES.includes(key) ? CAUSES[code << 8 | qualifier] : undefined;
  const [cause, status = "io-error"] = known ?? [OTHER_KEYS[key] ?? "the scanner refused"];
  const text = String.fromCharCode(...sense.subarray(SENSE.text)).replace(/[^ -~]/g, "").trim();
  const details = [command, `sense ${hex(key, 1)}/${hex(code)}/${hex(qualifier)}`, text];
  return new ScanError(status, `${cause} (${details.filter(Boolean).join(", ")})`);
}
