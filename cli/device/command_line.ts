/**
 * Command lines in the manner of getopt_long, as scanimage and scanadf take them. They are read
 * twice: first for the tool's own flags, which name the device, and then with the device's options.
 */

import { UsageError } from "../../base/errors.ts";
import { Arguments, type Flag } from "../flags.ts";
import { quoted, suggestion } from "../suggestion.ts";

export interface GetoptFlag extends Flag {
  /** The value may be left out, so it must be attached: `--batch=FORMAT`, `-bFORMAT`. */
  readonly valueIsOptional?: boolean;
  /** Never abbreviated. Flags that the old tools lack must not capture a device's abbreviations. */
  readonly exact?: boolean;
}

export interface Occurrence {
  readonly flag: GetoptFlag;
  readonly value?: string;
}

/** The scan area's flags: left, top, width and height. */
export const AREA_FLAGS: readonly GetoptFlag[] = [
  { name: "tl-x", short: "l", value: "LEFT", help: "Left edge of the scan area." },
  { name: "tl-y", short: "t", value: "TOP", help: "Top edge of the scan area." },
  { name: "width", short: "x", value: "WIDTH", help: "Width of the scan area." },
  { name: "height", short: "y", value: "HEIGHT", help: "Height of the scan area." },
];

function findLong(flags: readonly GetoptFlag[], given: string, word: string): GetoptFlag | string {
  const exact = flags.find(({ name }) => name === given);
  const matches = exact
    ? [exact]
    : flags.filter((f) => given && !f.exact && f.name.startsWith(given));
  if (matches.length === 1) return matches[0];
  if (matches.length === 0) return `unrecognized option '${word}'`;
  const names = matches.map(({ name }) => `'--${name}'`).join(" ");
  return `option '--${given}' is ambiguous; possibilities: ${names}`;
}

/** Yields each flag as it occurs, and a complaint for each word that cannot be understood. */
function* read(
  flags: readonly GetoptFlag[],
  args: readonly string[],
  command = "",
  onStray?: (word: string) => void,
): Generator<Occurrence | string> {
  const rest = [...args];
  const stray = (word: string): string[] => {
    onStray?.(word);
    const isOutput = command.startsWith("platen") && /\.[a-z]{3,4}$/i.test(word);
    const remedy = isOutput ? `to write it, use -o ${quoted(word)}` : `try ${command} --help`;
    return onStray ? [] : [`argument without option: \`${word}'; ${remedy}`];
  };
  const withValue = (flag: GetoptFlag, attached: string | undefined, complaint: string) => {
    const value = attached ??
      (flag.value && !flag.valueIsOptional ? rest.shift() ?? null : undefined);
    return value === null ? complaint : { flag, value };
  };
  for (let word = rest.shift(); word !== undefined; word = rest.shift()) {
    if (word === "--") yield* rest.splice(0).flatMap(stray);
    else if (word.startsWith("--")) {
      const [, given, attached] = /^--([^=]*)(?:=(.*))?$/s.exec(word)!;
      const flag = findLong(flags, given, word);
      if (typeof flag === "string") yield flag;
      else if (!flag.value && attached !== undefined) {
        yield `option '--${flag.name}' doesn't allow an argument`;
      } else yield withValue(flag, attached, `option '--${flag.name}' requires an argument`);
    } else if (/^-./s.test(word)) {
      for (let at = 1; at < word.length; at++) {
        const letter = word[at], flag = flags.find(({ short }) => short === letter);
        if (flag && !flag.value) {
          yield { flag };
          continue;
        }
        const attached = word.slice(at + 1) || undefined;
        yield flag
          ? withValue(flag, attached, `option requires an argument -- '${letter}'`)
          : `invalid option -- '${letter}'`;
        break;
      }
    } else yield* stray(word);
  }
}

/** The tool's own flags. Whatever else is there is left for the device. */
export function parseOwnFlags(flags: readonly GetoptFlag[], args: readonly string[]): Arguments {
  const values = new Map<string, string[]>();
  for (const item of read([...flags, ...AREA_FLAGS], args)) {
    if (typeof item === "string") {
      // Going on without the value of -d would open some other device.
      if (item.includes("requires an argument")) throw new UsageError(item);
    } else values.set(item.flag.name, [...values.get(item.flag.name) ?? [], item.value ?? ""]);
  }
  return new Arguments(values, []);
}

/**
 * Every flag in order. Throws a `UsageError` for the first word that is not understood. With
 * `onStray`, words that belong to no flag go there instead.
 */
export function parseStrictly(
  flags: readonly GetoptFlag[],
  args: readonly string[],
  command: string,
  onStray?: (word: string) => void,
): Occurrence[] {
  return Array.from(read(flags, args, command, onStray), (item) => {
    if (typeof item !== "string") return item;
    // The old tools' messages stay as programs know them.
    const unknown = command.startsWith("platen") && /^unrecognized option '--([^=']*)/.exec(item);
    const hint = unknown ? suggestion(unknown[1], flags.map(({ name }) => name), "--") : "";
    throw new UsageError(item + hint);
  });
}
