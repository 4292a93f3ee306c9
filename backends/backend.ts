/** What a kind of device provides, and what it is given. */

import type { Config } from "../scan/config.ts";
import type { Device, DeviceInfo } from "../scan/device.ts";

export interface Credentials {
  readonly user: string;
  readonly password: string;
}

/** Supplies the credentials for a resource, named without any challenge; undefined refuses. */
export type Authorize = (resource: string) => Promise<Credentials | undefined>;

/** Where to record what is said to a scanner and what it answers. */
export interface Trace {
  /** Keeps the scanned pictures too, and not only their sizes. */
  readonly pictures?: boolean;
  write(line: string): void;
}

export interface BackendContext {
  readonly config: Config;
  /** How long to wait without progress; may be Infinity. The registry enforces it on every call. */
  readonly timeoutMs: number;
  /** Aborts when the `list` or `open` that it came with is given up, and never after that. */
  readonly signal: AbortSignal;
  readonly authorize?: Authorize;
  /** A password must not be sent in the clear. */
  readonly md5Only: boolean;
  readonly trace?: Trace;
  /** Logs the message if SANE_DEBUG_<BACKEND> is at least `level`. Level 0 is always logged. */
  debug(level: number, message: string): void;
  /** Tells the user of a failure that leaves the rest of a listing, or a scan, good. */
  warn(message: string): void;
}

export interface ListedDevice extends DeviceInfo {
  /** Its DNS-SD instance name. Of several backends that find this name, only the first lists it. */
  readonly announcedAs?: string;
  /** More that tells the same scanner in another backend, such as `uuid:UUID` or `host:ADDRESS`. */
  readonly marks?: readonly string[];
}

/** The exports of a backend's module. */
export interface Backend {
  /** The devices that can be found, by their full names. */
  list(context: BackendContext): Promise<ListedDevice[]>;
  /**
   * Opens the device whose name continues with `id` after the colon. `id` is empty for a bare
   * backend name when nothing is listed. The fallback is given the whole of a name that is not its own.
   */
  open(id: string, context: BackendContext): Promise<Device>;
}

export interface BackendEntry {
  /** The part of a device name before its first colon, and the name in dll.conf. */
  readonly name: string;
  /** Not hardware: listed only if the configuration names it. */
  readonly virtual?: boolean;
  /** Takes the device names, and the entries of dll.conf, that no other backend owns. */
  readonly fallback?: boolean;
  /** It is listed with this backend too, since SANE's dll.conf does not know it. */
  readonly listedWith?: string;
  /** It records a `trace`. */
  readonly traces?: boolean;
  load(): Promise<Backend>;
}
