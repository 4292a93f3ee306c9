/** The command line of `platen scan`. */

import { WORKFLOW_FLAGS } from "../adf/flags.ts";
import type { CommandSpec } from "../flags.ts";
import type { GetoptFlag } from "../device/command_line.ts";
import {
  DEVICE_FLAG,
  GENERAL_FLAGS,
  LIST_FLAG,
  PAPER_FLAG,
  SETTINGS_FLAG,
  TRACE_FLAGS,
} from "../device/flags.ts";

const FLAGS: readonly GetoptFlag[] = [
  DEVICE_FLAG,
  SETTINGS_FLAG,
  PAPER_FLAG,
  { name: "output-file", short: "o", value: "PATH", help: "write here, not to standard output" },
  {
    name: "format",
    value: "FORMAT",
    help: "pnm, tiff, png, jpeg, pdf, or text with --ocr (default: by name, or pnm)",
  },
  {
    name: "icc-profile",
    short: "i",
    value: "PATH",
    help: "embed this profile in TIFF, PNG or JPEG",
  },
  LIST_FLAG,
  {
    name: "formatted-device-list",
    short: "f",
    value: "FORMAT",
    help: "list with %d device, %v vendor, %m model, %t type, %i index, %n newline",
  },
  { name: "all-options", short: "A", help: "list the device's options, sensors and buttons" },
  {
    name: "batch",
    short: "b",
    value: "PATTERN",
    valueIsOptional: true,
    help: "scan until the feeder is empty, to out%d.EXT or to --batch=PATTERN",
  },
  { name: "batch-start", value: "N", help: "the first page's number (default 1)" },
  { name: "batch-count", value: "N", help: "scan this many pages" },
  { name: "batch-increment", value: "N", help: "add this to the number for each page" },
  { name: "batch-double", help: "the same as --batch-increment 2" },
  { name: "batch-print", help: "print each file's name when it is complete" },
  { name: "batch-prompt", help: "wait for Return before each page" },
  { name: "progress", short: "p", help: "show how much of the page has arrived" },
  { name: "dont-scan", short: "n", help: "set the options and stop" },
  { name: "test", short: "T", help: "try reads of many sizes, in place of a scan" },
  {
    name: "buffer-size",
    short: "B",
    value: "KB",
    valueIsOptional: true,
    help: "read 1024 KB at a time in place of 256, or --buffer-size=KB",
  },
  ...WORKFLOW_FLAGS,
  ...TRACE_FLAGS,
  ...GENERAL_FLAGS,
];

export const SPEC: CommandSpec = {
  name: "scan",
  usage: ["[OPTION...] [DEVICE-OPTION...]"],
  description: "Scans a page, or a batch of pages. The device's options are applied in order.",
  flags: FLAGS,
  examples: [
    ["platen scan -L", "list the scanners"],
    ["platen scan --mode Color --resolution 300 -o page.png", "scan with the first of them"],
    [
      "platen scan -d test --test-picture Grid -x 5cm -y 5cm -o grid.tif",
      "try it without hardware",
    ],
  ],
};
