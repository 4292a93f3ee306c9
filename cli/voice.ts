/**
 * What a scanning command says on standard error. Standing in for an old tool it uses that tool's
 * words, since programs parse them. Under its own name it explains more and chatters less.
 */

import { PlatenError, UsageError } from "../base/errors.ts";
import { ClosedPipeError } from "../base/files.ts";
import type { FrameParameters } from "../scan/device.ts";
import { ScanError, statusText } from "../scan/status.ts";
import { writeToStderr } from "./status_line.ts";

/** A mistake that the old tools report without their name in front. */
export class UnsignedError extends UsageError {}

export { writeToStderr };

const FRAME_NAMES: Readonly<Record<string, string>> = { rgb: "RGB" };

export function frameName({ format }: Pick<FrameParameters, "format">): string {
  return typeof format === "number" ? "unknown" : FRAME_NAMES[format] ?? format;
}

export function frameSize({ format, pixelsPerLine, lines, depth }: FrameParameters): string {
  const size = lines === null
    ? `${pixelsPerLine} pixels wide and variable height`
    : `of size ${pixelsPerLine}x${lines} pixels`;
  return `scanning image ${size} at ${depth * (format === "rgb" ? 3 : 1)} bits/pixel`;
}

export class Voice {
  readonly name: string;
  readonly standsIn: boolean;

  constructor(
    private readonly alias: string | undefined,
    readonly verbosity = 0,
    private readonly write = writeToStderr,
  ) {
    this.name = alias ?? "platen";
    this.standsIn = alias !== undefined;
  }

  /** What a user types to run the command. */
  commandName({ name }: { readonly name: string }): string {
    return this.alias ?? `platen ${name}`;
  }

  muted(): Voice {
    return new Voice(this.alias, 0, () => {});
  }

  /** A line without the program's name. */
  say(line: string): void {
    this.write(`${line}\n`);
  }

  warn(message: string): void {
    this.say(`${this.name}: ${message}`);
  }

  /** Said with -v. */
  detail(message: string): void {
    if (this.verbosity > 0) this.warn(message);
  }

  /** Running commentary, which under cron would be a mail for every job. */
  chat(line: string): void {
    if (this.standsIn || this.verbosity > 0 || Deno.stderr.isTerminal()) this.say(line);
  }

  /** Said by the old tools only. */
  nag(line: string): void {
    if (this.standsIn) this.say(line);
  }

  /** Reports a failure in a scan. `where` names the device, and the sheet if there are several. */
  failure(error: PlatenError, where: string): void {
    if (!(error instanceof ScanError)) this.warn(error.message);
    else if (!this.standsIn) this.warn(`${where}: ${error.message}`);
    else {
      this.warn(`sane_${error.step ?? "read"}: ${statusText(error.status)}`);
      if (error.message !== statusText(error.status)) this.detail(error.message);
    }
  }
}

/** Runs a command. The old tools end with 1 on any failure that they do not handle themselves. */
export async function withOldStatus(
  alias: string | undefined,
  command: () => Promise<number>,
): Promise<number> {
  try {
    return await command();
  } catch (error) {
    if (!alias || !(error instanceof PlatenError) || error instanceof ClosedPipeError) throw error;
    writeToStderr(`${error instanceof UnsignedError ? "" : `${alias}: `}${error.message}\n`);
    return 1;
  }
}
