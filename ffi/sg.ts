/** SCSI commands through Linux's generic driver (/dev/sgN), on 64-bit little-endian hosts. */

import { PlatenError } from "../base/errors.ts";

export type SgFailure = "unsupported" | "access" | "busy" | "no-device" | "io";

/** The exit status is that of a scanner's I/O error. */
export class SgError extends PlatenError {
  constructor(readonly failure: SgFailure, message: string, options?: ErrorOptions) {
    super(message, 9, options);
  }
}

export interface SgRequest {
  readonly cdb: Uint8Array;
  /** Sent or filled, as `direction` says. Empty for a command without data. */
  readonly data: Uint8Array;
  readonly direction: "in" | "out";
  /** After this long the kernel aborts the command. */
  readonly timeoutMs: number;
}

export interface SgReply {
  /** The device's SCSI status. */
  readonly status: number;
  /** The adapter's status: 0, or one of the kernel's DID_ codes. */
  readonly hostStatus: number;
  readonly driverStatus: number;
  readonly sense: Uint8Array;
  readonly transferred: number;
}

const SYMBOLS = {
  open: { parameters: ["buffer", "i32"], result: "i32" },
  close: { parameters: ["i32"], result: "i32" },
  ioctl: { parameters: ["i32", "u64", "buffer"], result: "i32" },
  slowIoctl: {
    name: "ioctl",
    parameters: ["i32", "u64", "buffer"],
    result: "i32",
    nonblocking: true,
  },
  errnoLocation: { name: "__errno_location", parameters: [], result: "pointer" },
  strerror: { parameters: ["i32"], result: "pointer" },
} as const;

type Libc = Deno.DynamicLibrary<typeof SYMBOLS>["symbols"];

const O_RDWR = 0x2, O_EXCL = 0x80, O_NOCTTY = 0x100, O_NONBLOCK = 0x800, O_CLOEXEC = 0x80000;
const OPEN_FAILURES: Readonly<Record<number, SgFailure>> = {
  1: "access",
  13: "access",
  16: "busy",
};

const GET_RESERVED_SIZE = 0x2272n, SET_RESERVED_SIZE = 0x2275n;
const GET_SCSI_ID = 0x2276n, GET_VERSION = 0x2282n, SG_IO = 0x2285n;
const FIRST_VERSION_WITH_SG_IO = 30000;

/** In the 32-bit words of struct sg_scsi_id. */
const SCSI_ID = { size: 8, type: 4 };

/** Offsets in struct sg_io_hdr. */
const HEADER = {
  size: 88,
  interface: 0,
  direction: 4,
  cdbLength: 8,
  senseRoom: 9,
  dataLength: 12,
  data: 16,
  cdb: 24,
  sense: 32,
  timeout: 40,
  status: 64,
  senseLength: 67,
  hostStatus: 68,
  driverStatus: 70,
  residue: 72,
};
const DIRECTIONS = { none: -1, out: -2, in: -3 };
const SENSE_ROOM = 64;

let loaded: Libc | undefined;

function libc(): Libc {
  if (Deno.build.os !== "linux") throw new SgError("unsupported", "SCSI scanners need Linux");
  // The process's own symbols: naming libc would get past LD_PRELOAD, and differs with musl.
  return loaded ??= Deno.dlopen("", SYMBOLS).symbols;
}

/** Keeps buffers from being collected while the kernel has only their addresses. */
const inUse = new Set<readonly Uint8Array[]>();

/** An open device, held exclusively. Await each command before the next and before closing. */
export class SgDevice {
  private constructor(
    private readonly descriptor: number,
    readonly bufferSize: number,
    /** The SCSI device type, if the kernel tells it. */
    readonly type: number | undefined,
  ) {}

  /** Asks for a buffer of this size. `bufferSize` is what the kernel grants of it. */
  static open(path: string, wantedBufferSize: number): SgDevice {
    const { open, close, ioctl, errnoLocation, strerror } = libc();
    const name = new TextEncoder().encode(`${path}\0`);
    const errno = new Int32Array(Deno.UnsafePointerView.getArrayBuffer(errnoLocation()!, 4));
    const descriptor = open(name, O_RDWR | O_EXCL | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    const code = errno[0];
    if (descriptor < 0) {
      const cause = Deno.UnsafePointerView.getCString(strerror(code)!);
      throw new SgError(OPEN_FAILURES[code] ?? "no-device", `${path}: ${cause}`);
    }
    const version = new Int32Array(1), size = Int32Array.of(wantedBufferSize);
    if (ioctl(descriptor, GET_VERSION, version) < 0 || version[0] < FIRST_VERSION_WITH_SG_IO) {
      close(descriptor);
      throw new SgError("no-device", `${path} is not a generic SCSI device`);
    }
    ioctl(descriptor, SET_RESERVED_SIZE, size);
    ioctl(descriptor, GET_RESERVED_SIZE, size);
    const id = new Int32Array(SCSI_ID.size);
    const type = ioctl(descriptor, GET_SCSI_ID, id) < 0 ? undefined : id[SCSI_ID.type];
    return new SgDevice(descriptor, Math.min(size[0], wantedBufferSize), type);
  }

  async execute({ cdb, data, direction, timeoutMs }: SgRequest): Promise<SgReply> {
    const bytes = new Uint8Array(HEADER.size), header = new DataView(bytes.buffer);
    const sense = new Uint8Array(SENSE_ROOM), buffers = [cdb, data, sense];
    const point = (offset: number, buffer: Uint8Array) => {
      const pointer = Deno.UnsafePointer.of(buffer as Uint8Array<ArrayBuffer>);
      header.setBigUint64(offset, Deno.UnsafePointer.value(pointer), true);
    };
    header.setInt32(HEADER.interface, "S".charCodeAt(0), true);
    header.setInt32(HEADER.direction, DIRECTIONS[data.length > 0 ? direction : "none"], true);
    header.setUint8(HEADER.cdbLength, cdb.length);
    header.setUint8(HEADER.senseRoom, SENSE_ROOM);
    header.setUint32(HEADER.dataLength, data.length, true);
    header.setUint32(HEADER.timeout, Math.min(Math.ceil(timeoutMs), 2 ** 31 - 1), true);
    point(HEADER.cdb, cdb);
    point(HEADER.data, data);
    point(HEADER.sense, sense);

    inUse.add(buffers);
    const result = await libc().slowIoctl(this.descriptor, SG_IO, bytes);
    inUse.delete(buffers);
    // The reason is in another thread's errno, out of reach.
    if (result < 0) throw new SgError("io", "the kernel refused the command; is the device gone?");
    return {
      status: header.getUint8(HEADER.status),
      hostStatus: header.getUint16(HEADER.hostStatus, true),
      driverStatus: header.getUint16(HEADER.driverStatus, true),
      sense: sense.subarray(0, header.getUint8(HEADER.senseLength)),
      transferred: data.length - Math.max(0, header.getInt32(HEADER.residue, true)),
    };
  }

  close(): void {
    libc().close(this.descriptor);
  }
}
