/** A Microtek scanner as a `Device`. It holds the scanner only while a page is under way. */

import { findOption, type FrameParameters } from "../../scan/device.ts";
import { type AUTO, type OptionValue, type Range, representable } from "../../scan/option.ts";
import type { SetResult } from "../../scan/option.ts";
import { DeclaredDevice, type Values } from "../../scan/option_set.ts";
import { ScanError } from "../../scan/status.ts";
import { unlessAborted } from "../../scan/waiting.ts";
import { attributesFor, type Capabilities, CHANNELS, declareOptions } from "./options.ts";
import { DEFAULT_GAMMA, LEVELS } from "./options.ts";
import { type ShadingCache, startPage } from "./page.ts";
import { estimateFrame, type Plan, planScan } from "./plan.ts";
import { type Link, Scanner } from "./scanner.ts";

interface Job {
  readonly controller: AbortController;
  /** Ending it waits for the command under way, and then stops the scanner. */
  readonly steps: AsyncGenerator<Uint8Array, void>;
  frame?: FrameParameters;
  bytesLeft: number;
  unread: Uint8Array;
  failure?: unknown;
}

const NOTHING = new Uint8Array(0);
const FAR_EDGES = ["br-x", "br-y"];

export class MicrotekDevice extends DeclaredDevice {
  readonly #shading: ShadingCache = new Map();
  readonly #touched = new Set<string>();
  #job?: Job;

  constructor(
    name: string,
    private readonly link: Link,
    private readonly capabilities: Capabilities,
  ) {
    super(name, (values) => declareOptions(values, capabilities));
  }

  protected get scanning(): boolean {
    const job = this.#job;
    return job !== undefined && job.bytesLeft > 0 && !job.controller.signal.aborted && !job.failure;
  }

  override async set(name: string, value: OptionValue | typeof AUTO): Promise<SetResult> {
    const atBedEnd = FAR_EDGES.filter((edge) => this.value(edge) === this.#limit(edge));
    const result = await super.set(name, value);
    this.#touched.add(name);
    if (name === "toggle-lamp") await this.#toggleLamp();
    // A scan of the whole bed stays one when another source has a larger bed.
    const followers = name === "source"
      ? atBedEnd.map((edge) => [edge, this.#limit(edge)] as const)
      : this.#followers(name);
    let othersMoved = false;
    for (const [other, wanted] of followers) {
      othersMoved = (await super.set(other, wanted)).reloadParameters || othersMoved;
    }
    return othersMoved ? { ...result, reloadOptions: true } : result;
  }

  parameters(): Promise<FrameParameters> {
    const isCurrent = this.#job?.frame && this.scanning;
    return Promise.resolve(isCurrent ? this.#job!.frame! : estimateFrame(this.#plan()));
  }

  async start(): Promise<FrameParameters> {
    if (this.scanning) throw new ScanError("busy", "a page is still being read");
    const controller = new AbortController();
    const steps = this.#scan(this.#job, controller.signal, (frame) => {
      job.frame = frame;
      job.bytesLeft = frame.bytesPerLine * frame.lines!;
    });
    const job: Job = this.#job = { controller, steps, bytesLeft: Infinity, unread: NOTHING };
    await this.#advance(job);
    return job.frame!;
  }

  async read(buffer: Uint8Array): Promise<number | null> {
    const job = this.#job;
    if (!job) throw new ScanError("invalid", "no scan has been started");
    if (job.controller.signal.aborted) throw new ScanError("cancelled");
    if (job.failure) throw job.failure;
    if (job.bytesLeft === 0) return null;
    if (job.unread.length === 0) job.unread = await this.#advance(job);
    const piece = job.unread.subarray(0, buffer.length);
    buffer.set(piece);
    job.unread = job.unread.subarray(piece.length);
    job.bytesLeft -= piece.length;
    if (job.bytesLeft === 0) await this.#advance(job);
    return piece.length;
  }

  async cancel(): Promise<void> {
    this.#job?.controller.abort();
    await this.#job?.steps.return();
  }

  /** Yields once when the page has begun, and then its lines. */
  async *#scan(
    previous: Job | undefined,
    signal: AbortSignal,
    onFrame: (frame: FrameParameters) => void,
  ) {
    await previous?.steps.return();
    await using scanner = await Scanner.connect(this.link, { signal, patient: true });
    const { frame, lines } = await startPage(scanner, this.#plan(), this.#shading);
    onFrame(frame);
    yield NOTHING;
    yield* lines;
  }

  async #advance(job: Job): Promise<Uint8Array> {
    try {
      return (await unlessAborted(job.steps.next(), job.controller.signal)).value ?? NOTHING;
    } catch (error) {
      throw job.failure = error;
    }
  }

  #values(): Values {
    // The default gamma lies between two steps of its option. Tables are made from its true value.
    const valueOf = (name: string) =>
      name.startsWith("scalar-gamma") && !this.#touched.has(name)
        ? representable("fixed", DEFAULT_GAMMA)
        : this.value(name);
    return Object.fromEntries(this.options.map(({ name }) => [name, valueOf(name)]));
  }

  #plan(): Plan {
    return planScan(this.#values(), this.capabilities);
  }

  #limit(name: string): number {
    return representable("fixed", (findOption(this, name)!.constraint as Range).max);
  }

  /** The values that other options take now that this one has been set. */
  #followers(name: string): (readonly [string, number])[] {
    if (name === "balance-fw") {
      const { balance } = attributesFor(this.#values(), this.capabilities);
      return balance.map((
        level,
        i,
      ) => [`balance${CHANNELS[i + 1].suffix}`, Math.floor(level / 2.55)]);
    }
    const rank = LEVELS.findIndex((level) => name.startsWith(level));
    return rank < 0 ? [] : LEVELS.map((level, otherRank) => {
      const other = name.replace(LEVELS[rank], level);
      const bound = this.value<number>(name) + otherRank - rank;
      return [other, (otherRank < rank ? Math.min : Math.max)(this.value<number>(other), bound)];
    });
  }

  async #toggleLamp(): Promise<void> {
    await using scanner = await Scanner.connect(this.link, { patient: true });
    const status = await scanner.readStatus();
    await scanner.sendStatus(status.with({ flatbedLamp: !status.has("flatbedLamp") }));
  }
}
