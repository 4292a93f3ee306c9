/** The test device's options. Their names and values are those of SANE's test backend. */

import type { Range } from "../../scan/option.ts";
import { type Declaration, inGroup, type Values } from "../../scan/option_set.ts";
import {
  areaOptions,
  depthOption,
  FEEDER,
  FLATBED,
  modeOption,
  resolutionOption,
  sourceOption,
} from "../../scan/standard_options.ts";
import type { Status } from "../../scan/status.ts";
import { PICTURES } from "./pictures.ts";
import { sampleOptions } from "./sample_options.ts";

export const READ_STATUSES: Readonly<Record<string, Status>> = {
  Default: "good",
  SANE_STATUS_UNSUPPORTED: "unsupported",
  SANE_STATUS_CANCELLED: "cancelled",
  SANE_STATUS_DEVICE_BUSY: "busy",
  SANE_STATUS_INVAL: "invalid",
  SANE_STATUS_EOF: "eof",
  SANE_STATUS_JAMMED: "jammed",
  SANE_STATUS_NO_DOCS: "no-docs",
  SANE_STATUS_COVER_OPEN: "cover-open",
  SANE_STATUS_IO_ERROR: "io-error",
  SANE_STATUS_NO_MEM: "no-memory",
  SANE_STATUS_ACCESS_DENIED: "access-denied",
};

export interface Limits {
  readonly resolution: Range;
  readonly geometry: Range;
}

export interface Buttons {
  say(message: string): void;
  printOptions(): void;
}

function toggle(name: string, description: string, active = true): Declaration {
  return { name, type: "bool", description, initial: false, active };
}

function choice(name: string, description: string, constraint: readonly string[]): Declaration {
  return { name, type: "string", description, constraint, initial: constraint[0] };
}

function amount(name: string, description: string, constraint: Range): Declaration {
  return { name, type: "int", description, constraint, initial: constraint.min };
}

function modeOptions(values: Values, { resolution }: Limits): Declaration[] {
  const inColour = values.mode === "Color";
  return [
    modeOption(["Gray", "Color"]),
    { ...depthOption([1, 8, 16]), reloads: true },
    toggle("hand-scanner", "Scan a strip 11 cm wide whose height is not told in advance."),
    toggle("three-pass", "Send red, green and blue as a frame each.", inColour),
    {
      ...choice("three-pass-order", "The order of the three frames.", [
        ...["RGB", "RBG", "GBR", "GRB", "BRG", "BGR"],
      ]),
      active: inColour && values["three-pass"] === true,
    },
    { ...resolutionOption(resolution, 50), type: "fixed" },
    { ...sourceOption([FLATBED, FEEDER]), description: "The feeder holds ten sheets." },
  ];
}

function specialOptions(values: Values, buttons: Buttons): Declaration[] {
  return [
    choice(
      "test-picture",
      "What the scan shows. The pattern differs by mode and depth; the grid has squares of 10 mm.",
      PICTURES,
    ),
    toggle("invert-endianess", "Swap the two bytes of each 16-bit sample.", values.depth === 16),
    toggle("read-limit", "Give only a few bytes to each read."),
    {
      ...amount("read-limit-size", "The most bytes in a read.", { min: 1, max: 65536, step: 1 }),
      active: values["read-limit"] === true,
    },
    toggle("read-delay", "Wait after every 64 KiB."),
    {
      ...amount("read-delay-duration", "How long to wait.", { min: 1000, max: 200000, step: 1000 }),
      unit: "microsecond",
      active: values["read-delay"] === true,
    },
    choice("read-return-value", "Answer every read with this status.", Object.keys(READ_STATUSES)),
    {
      ...amount("ppl-loss", "Pixels of each line that are padding.", { min: 0, max: 128, step: 1 }),
      unit: "pixel",
    },
    toggle("fuzzy-parameters", "Misjudge the size of the picture until the scan starts."),
    toggle("non-blocking", "Answer a read at once, with no bytes if none are ready."),
    toggle(
      "select-fd",
      "Wake a non-blocking reader when bytes are ready, so that it need not poll.",
    ),
    toggle("enable-test-options", "Activate the sample options of every type."),
    {
      name: "print-options",
      type: "button",
      description: "Log every option.",
      onSet: buttons.printOptions,
    },
  ];
}

export function declareOptions(values: Values, limits: Limits, buttons: Buttons): Declaration[] {
  const corners = [0, 0, 80, 100];
  return [
    ...inGroup("Scan Mode", modeOptions(values, limits)),
    ...inGroup("Special Options", specialOptions(values, buttons)),
    ...areaOptions(limits.geometry, limits.geometry).map((edge, i) => ({
      ...edge,
      initial: corners[i],
      active: values["hand-scanner"] !== true,
    })),
    ...sampleOptions(values["enable-test-options"] === true, buttons.say),
  ];
}
