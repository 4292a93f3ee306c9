/** A device as a driverless scanner, whichever protocol it is served by: its offers and its jobs. */

import { PlatenError } from "../../../base/errors.ts";
import type { Device, DeviceInfo } from "../../../scan/device.ts";
import { ScanError, type Status } from "../../../scan/status.ts";
import { Faults, type FaultSettings } from "./faults.ts";
import { Job, type Manner } from "./job.ts";
import {
  DEFAULT_IDLE_MS,
  type Handler,
  listen,
  type ListenOptions,
  type Server,
} from "./listener.ts";
import { type Offer, offersOf, type Order } from "./offer.ts";

export interface ServerOptions extends ListenOptions {
  /** Called once at the start, to learn what the device can do, and then once for each job. */
  openDevice(): Promise<Device>;
  readonly info: Pick<DeviceInfo, "vendor" | "model">;
  /** The habits of real scanners to imitate. */
  readonly faults?: FaultSettings;
  /** Told why a job failed. The client only learns the kind of failure. */
  onWarning?(message: string): void;
}

const REMEMBERED_JOBS = 8;

export class ServedScanner {
  /** The newest first. Only that one can be running. */
  jobs: readonly Job[] = [];
  #jobCount = 0;

  private constructor(
    readonly offers: readonly Offer[],
    readonly faults: Faults,
    readonly options: ServerOptions,
    private readonly manner: Manner,
  ) {}

  static async open(options: ServerOptions, manner: Manner = {}): Promise<ServedScanner> {
    const device = await options.openDevice(), faults = new Faults(options.faults);
    const offers = await offersOf(device).finally(() => device.close());
    return new ServedScanner(offers.map((offer) => faults.offered(offer)), faults, options, {
      ...faults.manner,
      ...manner,
    });
  }

  get isWorking(): boolean {
    return this.jobs.at(0)?.state === "Processing" || this.faults.isInUse;
  }

  /** Undefined while another job is running. */
  async startJob(order: Order): Promise<Job | undefined> {
    const { signal, idleMs = DEFAULT_IDLE_MS } = this.options, previous = this.jobs.at(0);
    if (this.faults.refusesJob() || this.isWorking || signal.aborted) return undefined;
    const job = new Job(++this.#jobCount, order, idleMs, this.manner);
    this.jobs = [job, ...this.jobs].slice(0, REMEMBERED_JOBS);
    await job.start(async () => {
      await previous?.end("Completed");
      return await this.options.openDevice();
    });
    return job;
  }

  /** The kind of a failure. Its message may name files on this machine, so only the owner gets that. */
  report(error: unknown): Status {
    this.options.onWarning?.(error instanceof PlatenError ? error.message : String(error));
    return error instanceof ScanError ? error.status : "io-error";
  }

  async serve(handle: Handler, path: string): Promise<Server> {
    const server = await listen(handle, path, this.options);
    const stop = async () => await this.jobs.at(0)?.end("Canceled");
    this.options.signal.addEventListener("abort", stop, { once: true });
    return { ...server, finished: server.finished.then(stop) };
  }
}
