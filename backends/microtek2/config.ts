/** microtek2.conf: options for all scanners, then lines that name scanners, each with its own. */

/** What a line of the file can set. The switches only make an option appear in front ends. */
export interface Tuning {
  readonly dump: number;
  /** In inches: the most to read with one command. */
  readonly stripHeight: number;
  readonly switches: ReadonlySet<Switch>;
}

export const SWITCHES = [
  "no-backtrack-option",
  "lightlid-35",
  "toggle-lamp",
  "lineart-autoadjust",
  "backend-calibration",
  "colorbalance-adjust",
] as const;

export type Switch = typeof SWITCHES[number];

/** Undefined fields match anything. */
export interface ScsiPattern {
  readonly vendor?: string;
  readonly model?: string;
  readonly type?: string;
  /** Bus, channel, id and LUN. */
  readonly address: readonly (number | undefined)[];
}

export type Selector =
  | { readonly kind: "name"; readonly name: string }
  | { readonly kind: "scsi"; readonly pattern: ScsiPattern }
  | { readonly kind: "usb"; readonly vendorId: number; readonly productId: number };

export interface Entry {
  readonly selector: Selector;
  tuning: Tuning;
}

export interface Configuration {
  /** For a scanner that no entry selects. */
  readonly global: Tuning;
  readonly entries: readonly Entry[];
}

const DEFAULTS: Tuning = { dump: 1, stripHeight: 1, switches: new Set() };

/** Stands in where there is no file, or it names no scanner. */
const DEFAULT_LINES = ["/dev/scanner", "scsi * * Scanner"];

class BadLine extends Error {}

/** Words, or phrases in double quotes, up to a comment. */
function wordsOf(line: string): string[] {
  const tokens = line.match(/"[^"]*"?|\S+/g) ?? [];
  const comment = tokens.findIndex((token) => token.startsWith("#"));
  return tokens.slice(0, comment < 0 ? undefined : comment).map((t) => t.replace(/^"|"$/g, ""));
}

function withOption(tuning: Tuning, [name, value, ...rest]: string[]): Tuning {
  if (value === undefined || rest.length > 0) throw new BadLine("expected option NAME VALUE");
  if (name === "dump") {
    if (!/^[0-4]$/.test(value)) throw new BadLine("dump takes 0 to 4");
    return { ...tuning, dump: Number(value) };
  }
  if (name === "strip-height") {
    if (!(Number(value) > 0)) throw new BadLine("strip-height takes a positive number of inches");
    return { ...tuning, stripHeight: Number(value) };
  }
  const known = SWITCHES.find((each) => each === name);
  if (!known) throw new BadLine(`there is no option ${name}`);
  if (value !== "on" && value !== "off") throw new BadLine(`${name} takes on or off`);
  const others = [...tuning.switches].filter((each) => each !== known);
  return { ...tuning, switches: new Set(value === "on" ? [...others, known] : others) };
}

function scsiPattern(words: string[]): ScsiPattern {
  const [vendor, model, type, ...address] = words.map((word) => word === "*" ? undefined : word);
  if (address.length > 4 || address.some((field) => field !== undefined && !/^\d+$/.test(field))) {
    throw new BadLine("expected scsi VENDOR MODEL TYPE BUS CHANNEL ID LUN");
  }
  return {
    vendor,
    model,
    type,
    address: address.map((field) => field ? Number(field) : undefined),
  };
}

function selectorOf(line: string): Selector {
  const [keyword, ...words] = wordsOf(line);
  if (keyword === "scsi") return { kind: "scsi", pattern: scsiPattern(words) };
  if (keyword !== "usb") return { kind: "name", name: line.replace(/\s+#.*/, "") };
  if (words.length !== 2 || !words.every((word) => /^0x[0-9a-f]{1,4}$/i.test(word))) {
    throw new BadLine("expected usb 0xVENDOR 0xPRODUCT");
  }
  return { kind: "usb", vendorId: Number(words[0]), productId: Number(words[1]) };
}

/** A line that makes no sense is reported and passed over, since SANE reads the same file. */
export function parseConfig(lines: readonly string[], warn: (text: string) => void): Configuration {
  let global = DEFAULTS, owner: { tuning: Tuning } | undefined;
  const entries: Entry[] = [];
  for (const line of lines) {
    const [keyword, ...words] = wordsOf(line);
    try {
      if (keyword !== "option") {
        // If the line is bad, the options under it must not go to the scanner above it.
        owner = { tuning: global };
        entries.push(Object.assign(owner, { selector: selectorOf(line) }));
      } else if (owner) owner.tuning = withOption(owner.tuning, words);
      else global = withOption(global, words);
    } catch (error) {
      if (!(error instanceof BadLine)) throw error;
      warn(`microtek2.conf: ignoring "${line}": ${error.message}`);
    }
  }
  const implied = DEFAULT_LINES.map((line) => ({ selector: selectorOf(line), tuning: global }));
  return { global, entries: owner ? entries : implied };
}

export interface ScsiIdentity {
  readonly vendor: string;
  readonly model: string;
  readonly type: string;
  /** Empty for a scanner that the kernel has given no address. */
  readonly address: readonly number[];
}

/** As in SANE, a name matches if it begins with the pattern's. */
export function matches(pattern: ScsiPattern, device: ScsiIdentity): boolean {
  const names = ["vendor", "model", "type"] as const;
  return names.every((name) => device[name].startsWith(pattern[name] ?? "")) &&
    pattern.address.every((field, i) => field === undefined || field === device.address[i]);
}
