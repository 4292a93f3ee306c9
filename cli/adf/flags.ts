/** The flags that turn `scan` and `adf` into a workflow from paper to a finished document. */

import type { Arguments, CommandSpec } from "../flags.ts";
import type { GetoptFlag } from "../device/command_line.ts";
import { SPLIT_ON_BARCODE_FLAG } from "../image_flags.ts";
import { PAPER_FLAG, SETTINGS_FLAG, TRACE_FLAGS } from "../device/flags.ts";
import { TEXT_FLAGS } from "../text_flags.ts";

function exact(flags: readonly GetoptFlag[]): GetoptFlag[] {
  return flags.map((flag) => ({ ...flag, exact: true }));
}

export const WORKFLOW_FLAGS: readonly GetoptFlag[] = exact([
  { name: "ocr", help: "read the pages, for a searchable PDF or a text format" },
  {
    name: "sidecar",
    value: "FILE",
    help: "also write the text here; .EXT puts it beside each output",
  },
  ...TEXT_FLAGS,
  { name: "lossless", help: "in a PDF, store grey and colour pages without JPEG" },
  { name: "deskew", help: "straighten the pages" },
  { name: "crop", help: "cut away what lies around the sheet" },
  { name: "skip-blank", help: "drop blank pages, and list them" },
  { name: "split-on-blank", help: "begin a new document after each blank sheet" },
  SPLIT_ON_BARCODE_FLAG,
  { name: "duplex", help: "scan both sides of each sheet" },
  { name: "rotate-backs", help: "the backs come upside down" },
  { name: "two-pass", help: "scan the fronts, then the turned stack, and interleave them" },
  { name: "wait", value: "SECONDS", help: "wait this long for paper (0: for ever)" },
  { name: "resume", help: "carry on with the unfinished job, if there is one" },
  { name: "finish", help: "write the unfinished job's pages and scan no more" },
]);

/** The old tools get none of them, so that they hide no device option of the same name. */
export function withoutWorkflow(spec: CommandSpec, ...more: readonly GetoptFlag[]): CommandSpec {
  return {
    ...spec,
    flags: spec.flags.filter((flag) =>
      ![...WORKFLOW_FLAGS, SETTINGS_FLAG, PAPER_FLAG, ...TRACE_FLAGS, ...more].includes(flag)
    ),
  };
}

export function wantsWorkflow(flags: Arguments): boolean {
  const output = flags.text("output-file") ?? flags.text("batch") ?? "",
    format = flags.text("format");
  return WORKFLOW_FLAGS.some(({ name }) => flags.has(name)) || /\{(date|time)\}/.test(output) ||
    (format === undefined ? /\.pdf$/i.test(output) : /^pdf$/i.test(format));
}
