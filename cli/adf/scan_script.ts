/** `adf --scan-script`: a program that is started for each page while the feeder goes on. */

import { causeOf } from "../../base/errors.ts";
import { frameCode } from "../../scan/device.ts";
import type { ScannedPage } from "../../scan/page.ts";
import { frameName, type Voice } from "../voice.ts";

/** Describes the file as it was written: three passes are one RGB picture by then. */
function variablesOf({ frame, format, resolution }: ScannedPage): Record<string, string> {
  const stored = format?.channels === 3 ? "rgb" : frame.format;
  return {
    SCAN_RES: String(Math.trunc(resolution?.x ?? 0)),
    SCAN_WIDTH: String(frame.pixelsPerLine),
    SCAN_HEIGHT: String(format?.height ?? frame.lines ?? -1),
    SCAN_DEPTH: String(format?.depth ?? frame.depth),
    SCAN_FORMAT: frameName({ format: stored }),
    SCAN_FORMAT_ID: String(frameCode(stored)),
  };
}

/** A bare name is looked for in the working folder, as scanadf does, and then on the PATH. */
function locate(script: string): string {
  try {
    return !script.includes("/") && Deno.statSync(script).isFile ? `./${script}` : script;
  } catch {
    return script;
  }
}

export class ScanScript {
  readonly #runs: Promise<boolean>[] = [];

  constructor(
    private readonly script: string,
    private readonly waits: boolean,
    private readonly voice: Voice,
  ) {}

  /** A script that cannot start is reported, and the scanning goes on. */
  start(path: string, page: ScannedPage): void {
    try {
      const child = new Deno.Command(locate(this.script), { args: [path], env: variablesOf(page) })
        .spawn();
      if (this.waits) this.#runs.push(child.status.then((status) => this.#judge(path, status)));
      else child.unref();
    } catch (error) {
      this.voice.warn(`cannot run ${this.script} for ${path}: ${causeOf(error)}`);
      this.#runs.push(Promise.resolve(false));
    }
  }

  /** Whether every script started and, if they are waited for, succeeded. */
  async succeeded(): Promise<boolean> {
    return (await Promise.all(this.#runs)).every(Boolean);
  }

  #judge(path: string, { success, code }: Deno.CommandStatus): boolean {
    if (!success && !this.voice.standsIn) {
      this.voice.warn(`${this.script} failed on ${path} with status ${code}`);
    }
    return success;
  }
}
