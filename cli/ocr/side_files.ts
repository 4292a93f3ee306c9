/** The files that flags name beside the pictures and the documents, for the check on clashes. */

import type { Output } from "../../job/output/clashes.ts";
import type { Arguments } from "../flags.ts";

export function sideInputs(args: Arguments): string[] {
  return ["files-from", "expect-file", "password-file"].flatMap((flag) => args.all(flag));
}

function outputsOf(args: Arguments, kind: Output["kind"], flags: readonly string[]): Output[] {
  return flags.flatMap((flag) => args.has(flag) ? { path: args.text(flag)!, kind } : []);
}

export function sideOutputs(args: Arguments): Output[] {
  return [
    ...outputsOf(args, "text", ["junit", "report"]),
    ...outputsOf(args, "picture", ["annotate"]),
  ];
}

/** gocr's -e and -x. They are opened first of all, and may share a file. */
export function logOutputs(args: Arguments): Output[] {
  return outputsOf(args, "text", ["log", "progress"]);
}
