/** What callers ask before they send a page. They parse the first line of each answer. */

import { VERSION } from "../../base/version.ts";
import type { Query } from "./command_line.ts";
import { listLanguages } from "./languages.ts";
import { PARAMETERS } from "./parameters.ts";

/** OCRmyPDF takes the whole rest of the line for a Python version, where only `+` may add a name. */
const VERSION_LINE = `tesseract 5.3.0+platen.${VERSION}`;

const HELP = `Usage:
  tesseract INPUT OUTBASE [OPTION...] [CONFIG...]
  tesseract --version | --list-langs | --print-parameters | --help

This is platen, taking the command line of Tesseract.

INPUT is a picture, a text file with a picture's name on each line, or - for standard input.
OUTBASE gets the extension of each format; - is standard output.

Options:
  -l LANG[+LANG]  the languages to expect; by default any of --list-langs
  --dpi N         the resolution, in place of what the picture says
  --psm N         0: orientation only; 2: skew only; 1, 3, 11, 12: a page;
                  4, 5: no columns; 6: a block; 7, 13: a line; 8, 9: a word; 10: a character
  -c KEY=VALUE    sets a parameter; those not in --print-parameters have no effect

Each CONFIG is a format (txt, hocr, pdf, tsv, alto, makebox), digits, or a file of parameters.`;

export function answer(query: Query): string {
  switch (query) {
    case "help":
      return HELP;
    case "version":
      return `${VERSION_LINE}\n This is platen, which stands in for Tesseract.`;
    case "languages": {
      const codes = listLanguages();
      return [`List of available languages in "platen" (${codes.length}):`, ...codes].join("\n");
    }
    case "parameters":
      return [
        "Tesseract parameters:",
        ...Object.entries(PARAMETERS).map((entry) => entry.flat().join("\t")),
      ].join("\n");
  }
}
