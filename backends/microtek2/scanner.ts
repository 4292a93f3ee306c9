/** Microtek's SCSI-2 commands, on one open connection. */

import { hasStatus, ScanError } from "../../scan/status.ts";
import { pause } from "../../scan/waiting.ts";
import { ATTRIBUTE_BYTES, type Source } from "./attributes.ts";
import type { Model } from "./models.ts";
import { hex, senseError } from "./sense.ts";
import { STATUS_BYTES, SystemStatus } from "./system_status.ts";
import { type Command, ContactLost, type Transport } from "./transport.ts";
import { encodeWindow, type ScanWindow } from "./window.ts";

/** How to reach a scanner. It is held only while in use, so that other programs can share it. */
export interface Link {
  open(): Transport | Promise<Transport>;
  /** From `option dump`: how much of the traffic goes to `log`. */
  readonly dump: number;
  log?(message: string): void;
  /** Told how each command ended. */
  trace?(message: string): void;
}

/** The scanner's word on the coming image, which overrules any arithmetic of ours. */
export interface ImageInfo {
  readonly pixelsPerLine: number;
  readonly bytesPerLine: number;
  readonly lines: number;
}

/** Which gamma or shading table is meant. Words are always little-endian. */
export interface TableKind {
  /** 0 to 2 for red, green or blue, or `ALL_COLOURS`. */
  readonly colour: number;
  readonly hasWords: boolean;
  readonly isDark?: boolean;
}

export const ALL_COLOURS = 3;

const READ = 0x28, SEND = 0x2a;

/** Operation, data type, and the `dump` levels from which its CDB and its data are logged. */
const COMMANDS = {
  "TEST UNIT READY": [0x00, 0x00, 2, 2],
  "INQUIRY": [0x12, 0x00, 1, 1],
  "SET WINDOW": [0x24, 0x00, 2, 2],
  "READ IMAGE": [READ, 0x00, 2, 4],
  "READ SHADING": [READ, 0x01, 2, 4],
  "READ IMAGE INFO": [READ, 0x80, 2, 2],
  "READ SYSTEM STATUS": [READ, 0x81, 2, 2],
  "READ ATTRIBUTES": [READ, 0x82, 1, 1],
  "READ IMAGE STATUS": [READ, 0x83, 2, 2],
  "READ CONTROL BITS": [READ, 0x90, 2, 2],
  "SEND SHADING": [SEND, 0x01, 2, 3],
  "SEND GAMMA": [SEND, 0x03, 2, 3],
  "SEND SYSTEM STATUS": [SEND, 0x81, 2, 2],
} as const;

type CommandName = keyof typeof COMMANDS;

const RETRY_MS = 1000, OPEN_TRIES = 10, READY_TRIES = 60;
const INQUIRY_HEAD = 5;

function commandBlock(name: CommandName, length: number, qualifier: number): Uint8Array {
  const [operation, type] = COMMANDS[name];
  if (operation < 0x20) return Uint8Array.of(operation, 0, 0, 0, length, 0);
  // The gamma length has only 16 bits. The largest tables go with a length of 0, as from SANE.
  const high = name === "SEND GAMMA" ? 0 : length >> 16;
  return Uint8Array.of(operation, 0, type, 0, 0, qualifier, high, length >> 8, length, 0);
}

function tableQualifier({ colour, hasWords, isDark }: TableKind): number {
  return colour << 5 | (isDark ? 2 : 0) | (hasWords ? 1 : 0);
}

async function retryWhileBusy<T>(
  tries: number,
  signal: AbortSignal | undefined,
  attempt: () => T | Promise<T>,
): Promise<T> {
  for (let tried = 1;; tried++) {
    try {
      return await attempt();
    } catch (error) {
      if (!hasStatus(error, "busy") || tried === tries) throw error;
    }
    await pause(RETRY_MS, signal);
  }
}

export class Scanner {
  /** Lines of the present window that have not been read. Infinity until the scanner has said. */
  #linesLeft = 0;

  private constructor(
    private readonly link: Link,
    private readonly transport: Transport,
    private readonly signal?: AbortSignal,
  ) {}

  /**
   * After `signal` aborts, commands fail as "cancelled"; one under way is not cut short. A `patient`
   * caller waits a little for a scanner that another program holds.
   */
  static async connect(
    link: Link,
    { signal, patient }: { readonly signal?: AbortSignal; readonly patient?: boolean } = {},
  ): Promise<Scanner> {
    return new Scanner(
      link,
      await retryWhileBusy(patient ? OPEN_TRIES : 1, signal, link.open),
      signal,
    );
  }

  /** Stops an unfinished scan, which sends the carriage home, and lets go of the scanner. */
  async [Symbol.asyncDispose](): Promise<void> {
    try {
      if (this.#linesLeft > 0) await this.#execute("READ IMAGE", new Uint8Array(0), "in", 0);
    } catch (error) {
      // A jammed scanner refuses this too, which must not hide the first failure.
      if (!(error instanceof ScanError)) throw error;
    } finally {
      await this.transport.close();
    }
  }

  async testUnitReady(): Promise<void> {
    await this.#read("TEST UNIT READY", 0);
  }

  async inquire(): Promise<Uint8Array> {
    const head = await this.#read("INQUIRY", INQUIRY_HEAD);
    const reply = new Uint8Array(Math.min(255, INQUIRY_HEAD + head[INQUIRY_HEAD - 1]));
    // Some adapters cut the reply short. It is for the caller to see whether enough is left.
    return reply.subarray(0, await this.#run("INQUIRY", reply, "in", 0));
  }

  readAttributes(source: Source): Promise<Uint8Array> {
    return this.#read("READ ATTRIBUTES", ATTRIBUTE_BYTES, source.query);
  }

  async readStatus(): Promise<SystemStatus> {
    return SystemStatus.parse(await this.#read("READ SYSTEM STATUS", STATUS_BYTES));
  }

  sendStatus(status: SystemStatus): Promise<void> {
    return this.#send("SEND SYSTEM STATUS", status.bytes);
  }

  sendGamma(table: Uint8Array, kind: TableKind): Promise<void> {
    return this.#send("SEND GAMMA", table, tableQualifier(kind));
  }

  sendShading(table: Uint8Array, kind: TableKind): Promise<void> {
    return this.#send("SEND SHADING", table, tableQualifier(kind));
  }

  async readShading(lines: number, bytesPerLine: number, kind: TableKind): Promise<Uint8Array> {
    const bytes = new Uint8Array(lines * bytesPerLine);
    const step = this.#linesPerRead(bytesPerLine) * bytesPerLine;
    for (let at = 0; at < bytes.length; at += step) {
      const length = Math.min(step, bytes.length - at);
      bytes.set(await this.#read("READ SHADING", length, tableQualifier(kind)), at);
    }
    return bytes;
  }

  readControlBits(length: number): Promise<Uint8Array> {
    return this.#read("READ CONTROL BITS", length);
  }

  /** Sets the window, which starts the scan, and waits until there is something to read. */
  async begin(window: ScanWindow, model: Model): Promise<ImageInfo> {
    await this.#send("SET WINDOW", encodeWindow(window));
    this.#linesLeft = Infinity;
    const info = await this.#readImageInfo(model);
    if (model.settleMs) await pause(model.settleMs, this.signal);
    if (!model.noImageStatus) {
      await retryWhileBusy(READY_TRIES, this.signal, () => this.#read("READ IMAGE STATUS", 0));
    }
    if (info.lines > 0) this.#linesLeft = info.lines;
    return info;
  }

  /** The image, a strip of whole lines at a time. */
  async *strips({ bytesPerLine }: ImageInfo, maxLines = Infinity): AsyncGenerator<Uint8Array> {
    while (this.#linesLeft > 0) {
      const lines = Math.min(this.#linesLeft, this.#linesPerRead(bytesPerLine), maxLines);
      const strip = await this.#read("READ IMAGE", lines * bytesPerLine);
      this.#linesLeft -= lines;
      yield strip;
    }
  }

  /** At least one: the kernel finds room for a line that is longer than the reserved buffer. */
  #linesPerRead(bytesPerLine: number): number {
    return Math.max(1, Math.floor(this.transport.bufferSize / bytesPerLine));
  }

  async #readImageInfo({ shortImageInfo }: Model): Promise<ImageInfo> {
    const bytes = new Uint8Array(16), view = new DataView(bytes.buffer);
    const size = shortImageInfo ? 2 : 4;
    expectBytes("READ IMAGE INFO", await this.#run("READ IMAGE INFO", bytes, "in", 0), 3 * size);
    const [pixelsPerLine, bytesPerLine, lines] = [0, size, 2 * size]
      .map((at) => shortImageInfo ? view.getUint16(at) : view.getUint32(at));
    return { pixelsPerLine, bytesPerLine, lines };
  }

  async #read(name: CommandName, length: number, qualifier = 0): Promise<Uint8Array> {
    const data = new Uint8Array(length);
    expectBytes(name, await this.#run(name, data, "in", qualifier), length);
    return data;
  }

  async #send(name: CommandName, data: Uint8Array, qualifier = 0): Promise<void> {
    expectBytes(name, await this.#run(name, data, "out", qualifier), data.length);
  }

  #run(name: CommandName, data: Uint8Array, direction: Command["direction"], qualifier: number) {
    if (this.signal?.aborted) throw new ScanError("cancelled");
    return this.#execute(name, data, direction, qualifier);
  }

  /** Returns the number of bytes moved. */
  async #execute(
    name: CommandName,
    data: Uint8Array,
    direction: Command["direction"],
    qualifier: number,
  ): Promise<number> {
    const cdb = commandBlock(name, data.length, qualifier), [, , cdbLevel, level] = COMMANDS[name];
    this.#dump(cdbLevel, name, cdb);
    if (direction === "out") this.#dump(level, ">", data);
    const { status, transferred, sense } = await this.transport.execute({ cdb, data, direction })
      .catch((error) => {
        if (error instanceof ContactLost) this.#linesLeft = 0;
        throw error;
      });
    this.link.trace?.(`${name}: ${status}, ${transferred} of ${data.length} bytes`);
    if (direction === "in") this.#dump(level, "<", data.subarray(0, transferred));
    if (status === "busy") throw new ScanError("busy", `the scanner is busy (${name})`);
    const failure = status === "check" && senseError(name, sense);
    if (failure) throw failure;
    return transferred;
  }

  #dump(level: number, label: string, bytes: Uint8Array): void {
    const { log, dump } = this.link;
    for (let at = 0; log && level <= dump && at < bytes.length; at += 24) {
      log(`${label} ${Array.from(bytes.subarray(at, at + 24), (byte) => hex(byte)).join(" ")}`);
    }
  }
}

function expectBytes(name: CommandName, moved: number, needed: number): void {
  if (moved < needed) throw new ScanError("io-error", `${name} moved ${moved} of ${needed} bytes`);
}
