/** Tesseract's grammar: `[OPTION...] INPUT OUTBASE [OPTION...] [CONFIG...]`. */

import { UsageError } from "../../base/errors.ts";
import { readInput } from "../../base/files.ts";
import { decodeText, splitLines } from "../../base/text_file.ts";

/** The values of `-c` and of config files, by Tesseract's keys. */
export type Parameters = ReadonlyMap<string, string>;

export type Query = "help" | "version" | "languages" | "parameters";

export interface CommandLine {
  readonly query?: Query;
  readonly input?: string;
  readonly base?: string;
  /** As `-l` gave them. */
  readonly languages?: string;
  readonly parameters: Parameters;
  readonly configs: readonly string[];
}

const QUERIES = new Map<string, Query>([
  ...["-h", "--help", "--help-extra", "--help-psm", "--help-oem"].map((flag) =>
    [flag, "help"] as const
  ),
  ["-v", "version"],
  ["--version", "version"],
  ["--list-langs", "languages"],
  ["--print-parameters", "parameters"],
]);

/** Options that take a value, with the parameter that each is short for. */
const OPTIONS = new Map([
  ["--psm", "tessedit_pageseg_mode"],
  ["--dpi", "user_defined_dpi"],
  ["--oem", "tessedit_ocr_engine_mode"],
  ["--user-words", "user_words_file"],
  ["--user-patterns", "user_patterns_file"],
  ["--tessdata-dir", "tessdata_dir"],
  ["--loglevel", "log_level"],
]);

/** The config files that come with Tesseract, as far as they bear on the result. */
const CONFIGS = new Map([
  ...["txt", "hocr", "pdf", "tsv", "alto", "lstmbox", "wordstrbox"].map((name) =>
    [name, `tessedit_create_${name} 1`] as const
  ),
  ["makebox", "tessedit_create_boxfile 1"],
  ["page", "tessedit_create_page_xml 1"],
  ["unlv", "tessedit_write_unlv 1"],
  ["get.images", "tessedit_write_images 1"],
  ["digits", "tessedit_char_whitelist 0123456789-."],
  ...["batch", "batch.nochop", "nobatch", "quiet", "logfile"].map((name) => [name, ""] as const),
]);

export function parseCommandLine(args: readonly string[]): CommandLine {
  const parameters = new Map<string, string>(), names: string[] = [];
  let query: Query | undefined, languages: string | undefined, at = 0;
  const valueOf = (flag: string): string => {
    if (++at < args.length) return args[at];
    throw new UsageError(`Error, missing argument to ${flag}`);
  };
  for (; at < args.length; at++) {
    const word = args[at], key = OPTIONS.get(word);
    if (QUERIES.has(word)) query = QUERIES.get(word);
    else if (key) parameters.set(key, valueOf(word));
    else if (word === "-l") languages = valueOf(word);
    else if (word === "-c") {
      const [, name, value] = /^([^=]*)=(.*)$/s.exec(valueOf(word)) ?? [];
      if (name === undefined) throw new UsageError(`Error, -c takes KEY=VALUE, not '${args[at]}'`);
      parameters.set(name, value);
    } else if (word.startsWith("-") && word !== "-") {
      throw new UsageError(`Error, unknown command line argument '${word}'`);
    } else if (names.length < 2) names.push(word);
    else break;
  }
  const [input, base] = names;
  return { query, input, base, languages, parameters, configs: args.slice(at) };
}

/** The parameters of the config files, overruled by those of the command line. */
export async function allParameters(
  { configs, parameters }: CommandLine,
  warn: (message: string) => void,
): Promise<Parameters> {
  const all = new Map<string, string>();
  for (const name of configs) {
    const text = CONFIGS.get(name) ??
      (name === "-" ? undefined : await readInput(name).then(decodeText, () => undefined));
    if (text === undefined) warn(`read_params_file: Can't open ${name}`);
    for (const line of splitLines(text ?? "")) {
      const [, key, value] = /^\s*([^#\s]\S*)[ \t]*(.*)/.exec(line) ?? [];
      if (key) all.set(key, value);
    }
  }
  return new Map([...all, ...parameters]);
}
