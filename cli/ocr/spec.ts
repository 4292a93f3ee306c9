/** The command line of `platen ocr`. The one-letter flags are gocr's. */

import { type CommandSpec, type Flag, HELP_FLAG } from "../flags.ts";
import { IMAGE_FLAGS } from "../image_flags.ts";
import { PDF_FLAGS } from "../pdf_flags.ts";
import { TEXT_FLAGS } from "../text_flags.ts";

/** How pages are read and written, for every command that reads files. */
export const READING_FLAGS: readonly Flag[] = [
  {
    name: "format",
    short: "f",
    value: "NAME",
    help: "text (UTF8), pdf, json, tsv, hocr, alto, XML, HTML, TeX, ASCII or ISO8859_1",
  },
  ...TEXT_FLAGS,
  { name: "lossless", help: "in a PDF, store grey and colour scans without JPEG" },
  ...IMAGE_FLAGS,
  ...PDF_FLAGS,
  { name: "dpi", value: "N", help: "the resolution of the input, whatever it says" },
  { name: "region", value: "X,Y,W,H", help: "read only this rectangle, in pixels" },
  { name: "rotate", value: "DEGREES", help: "turn by 0, 90, 180 or 270 (default: as reads best)" },
  { name: "no-layout", help: "read straight across columns" },
  { name: "no-context", help: "do not settle doubtful letters by their neighbours" },
  {
    name: "characters",
    short: "C",
    value: "SET",
    help: "expect only these, as in 0-9A-F; -- is a minus",
  },
  { name: "numbers", short: "n", value: "0|1", help: "1 is the same as -C 0-9" },
  {
    name: "certainty",
    short: "a",
    value: "PERCENT",
    help: "take less certain characters as unknown",
  },
  {
    name: "unknown",
    short: "u",
    value: "TEXT",
    help: "print this for an unknown character (default _)",
  },
  {
    name: "threshold",
    short: "l",
    value: "GREY",
    help: "find print by this level, 1 to 255 (default 0: adapt)",
  },
  { name: "dust", short: "d", value: "PIXELS", help: "ignore smaller specks (default -1: adapt)" },
  {
    name: "space-width",
    short: "s",
    value: "PIXELS",
    help: "part words at gaps this wide (default 0: adapt)",
  },
];

export const REPORT_FLAG: Flag = {
  name: "report",
  value: "FILE",
  help: "append a line of JSON for each input",
};

export const CHECK_FLAGS: readonly Flag[] = [
  { name: "expect", value: "TEXT", help: "fail unless this is in the image; repeatable" },
  { name: "expect-regex", value: "PATTERN", help: "fail unless this matches; repeatable" },
  { name: "expect-file", value: "FILE", help: "expect each line of this file" },
  { name: "reject", value: "TEXT", help: "fail if this is in the image; repeatable" },
];

export const SPEC: CommandSpec = {
  name: "ocr",
  usage: ["[OPTION...] FILE...", "[OPTION...] FILE|FOLDER... --out-dir DIR"],
  description: "Reads the text in images and PDFs. A FILE of -, or none, is standard input.\n" +
    "Exit status: 0 done, 1 a check failed, 2 bad usage, 3 bad input, 4 failed output.",
  flags: [
    { name: "input", short: "i", value: "FILE", help: "the same as naming FILE" },
    {
      name: "output",
      short: "o",
      value: "FILE",
      help: "write here; the extension chooses the format",
    },
    {
      name: "sidecar",
      value: "FILE",
      help: "also write the text here; with --out-dir, an extension",
    },
    ...READING_FLAGS,
    ...CHECK_FLAGS,
    { name: "tolerance", value: "N", help: "let a checked text differ by N characters" },
    { name: "min-confidence", value: "PERCENT", help: "expected text must be read this surely" },
    {
      name: "annotate",
      value: "IMAGE",
      help: "draw the words, unread print and what checks found",
    },
    { name: "junit", value: "FILE", help: "report the checks as JUnit XML" },
    { name: "out-dir", value: "DIR", help: "write a file here for each input" },
    { name: "files-from", value: "LIST", help: "take names from LIST, parted by lines or NULs" },
    { name: "skip-existing", help: "leave out inputs whose output is there" },
    { name: "shard", value: "I/N", help: "take only the Ith of N shares of the inputs" },
    REPORT_FLAG,
    {
      name: "jobs",
      short: "j",
      value: "N",
      help: "use N threads (default: one for each core, as memory allows)",
    },
    {
      name: "database",
      short: "p",
      value: "DIR",
      help: "the folder of taught glyphs (default ./db/)",
    },
    {
      name: "mode",
      short: "m",
      value: "BITS",
      help: "2 use the database, 130 extend it, 256 use it alone, 4 layout, 32 no context",
    },
    {
      name: "verbose",
      short: "v",
      value: "BITS",
      help: "1 steps, 2 boxes, 4 glyphs, 8 readings, 16 lines, 32 pictures outXX.png",
    },
    {
      name: "show",
      short: "c",
      value: "CHARS",
      help: "limit -v to these characters; _ is unknown",
    },
    { name: "log", short: "e", value: "FILE", help: "send messages here; - is standard output" },
    {
      name: "progress",
      short: "x",
      value: "FILE",
      help: "report progress to a file, FIFO or descriptor",
    },
    { name: "timings", help: "print the milliseconds of each stage" },
    { name: "version", short: "V", help: "show the version" },
    HELP_FLAG,
  ],
  examples: [
    ["platen ocr letter.png", "prints the text"],
    ["platen ocr front.jpg back.jpg -o letter.pdf", "makes a searchable PDF"],
    ["platen ocr shot.png --expect 'Order placed' --reject Error", "checks a screenshot"],
    ["platen ocr scans/ --out-dir text/ --skip-existing", "reads what is new in a folder"],
  ],
};
