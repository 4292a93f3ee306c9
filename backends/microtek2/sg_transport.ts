/** Scanners that the kernel presents as /dev/sgN: SCSI, and USB under its microtek module. */

import { SgDevice, SgError, type SgFailure, type SgReply } from "../../ffi/sg.ts";
import { ScanError, type Status } from "../../scan/status.ts";
import { SCANNER_TYPE } from "./models.ts";
import { ContactLost, type Limits, MAX_TRANSFER, noAnswer } from "./transport.ts";
import type { Reply, Transport } from "./transport.ts";

const STATUS_OF: Readonly<Record<SgFailure, Status>> = {
  "unsupported": "unsupported",
  "access": "access-denied",
  "busy": "busy",
  "no-device": "invalid",
  "io": "io-error",
};

const SCSI = { good: 0x00, busy: 0x08, mask: 0x3e };
const HOST = { noConnection: 1, busy: 2, timeout: 3 };
const DRIVER = { timeout: 6, sense: 8, mask: 0x0f };

function rethrow(error: unknown): never {
  if (!(error instanceof SgError)) throw error;
  if (error.failure === "io") throw new ContactLost(error.message, { cause: error });
  const remedy = error.failure === "access" ? "; join the group that owns it" : "";
  throw new ScanError(STATUS_OF[error.failure], error.message + remedy, { cause: error });
}

function interpret(reply: SgReply, limits: Limits): Reply {
  const { hostStatus, sense, transferred } = reply;
  const status = reply.status & SCSI.mask, driver = reply.driverStatus & DRIVER.mask;
  if (hostStatus === HOST.timeout || driver === DRIVER.timeout) throw noAnswer(limits);
  if (hostStatus === HOST.noConnection) throw new ContactLost("the scanner is not connected");
  if (hostStatus === HOST.busy || status === SCSI.busy) return { status: "busy", transferred };
  if (hostStatus !== 0 || (driver !== 0 && driver !== DRIVER.sense)) {
    const codes = `host status ${hostStatus}, driver status ${driver}`;
    throw new ScanError("io-error", `the SCSI adapter failed (${codes})`);
  }
  const isGood = status === SCSI.good && sense.length === 0;
  return { status: isGood ? "good" : "check", transferred, sense };
}

export function openSg(path: string, limits: Limits): Transport {
  let device: SgDevice;
  try {
    device = SgDevice.open(path, Math.min(limits.bufferSize, MAX_TRANSFER));
  } catch (error) {
    rethrow(error);
  }
  // Checked at every open, since numbers are reused: to a disk, our commands would mean "write".
  if (device.type !== SCANNER_TYPE) {
    device.close();
    throw new ScanError("invalid", `${path} is not a SCSI scanner`);
  }
  return {
    bufferSize: device.bufferSize,
    async execute(command) {
      const request = { ...command, timeoutMs: limits.timeoutMs };
      return interpret(await device.execute(request).catch(rethrow), limits);
    },
    close: () => Promise.resolve(device.close()),
  };
}
