/** The manual page, in roff. */

import { VERSION } from "../../base/version.ts";
import type { CommandSpec } from "../flags.ts";
import type { Described } from "./specs.ts";

const ENVIRONMENT = [
  ["SANE_DEFAULT_DEVICE", "The scanner to use when -d names none."],
  ["SANE_CONFIG_DIR", "Folders with dll.conf and the backends' files, parted by colons."],
  ["SANE_DEBUG_BACKEND", "A level of logging for the backend of that name."],
  ["PLATEN_TRACE", "If set, an internal error comes with its stack trace."],
];

function roff(text: string): string {
  return text.replaceAll("\\", "\\e").replaceAll("-", "\\-").replace(/^[.']/gm, "\\&$&")
    .replace(
      /[^\0-~]/gu,
      (char) => `\\[u${char.codePointAt(0)!.toString(16).toUpperCase().padStart(4, "0")}]`,
    );
}

function item(term: string, text: string): string {
  return `.TP\n\\fB${roff(term)}\\fR\n${roff(text)}\n`;
}

function section({ name, usage, description, flags, examples }: CommandSpec): string {
  return [
    `.SH "PLATEN ${roff(name.toUpperCase())}"\n`,
    usage.map((form) => `\\fBplaten ${roff(name)}\\fR ${roff(form)}\n`).join(".br\n"),
    `.PP\n${roff(description)}\n.SS Options\n`,
    ...flags.map(({ name, short, value, help }) =>
      item(`${short ? `-${short}, ` : ""}--${name}${value ? ` ${value}` : ""}`, help)
    ),
    ".SS Examples\n",
    ...examples.map(([command, effect]) => item(command, effect)),
  ].join("");
}

export function manPage(commands: readonly Described[]): string {
  return [
    `.TH PLATEN 1 "" "platen ${VERSION}"\n.ad l\n`,
    ".SH NAME\nplaten \\- turn paper and pictures into text\n",
    ".SH SYNOPSIS\n\\fBplaten\\fR COMMAND [OPTION...]\n.SH COMMANDS\n",
    ...commands.map(({ specs, summary }) => item(specs[0].name, summary)),
    ...commands.flatMap(({ specs }) => specs).map(section),
    ".SH ENVIRONMENT\n",
    ...ENVIRONMENT.map(([name, meaning]) => item(name, meaning)),
  ].join("");
}
