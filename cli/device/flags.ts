/** The flags that `scan` and `adf` have in common. */

import { DEFAULT_TIMEOUT_MS } from "../../backends/registry.ts";
import type { GetoptFlag } from "./command_line.ts";

export const DEVICE_FLAG: GetoptFlag = {
  name: "device-name",
  short: "d",
  value: "DEVICE",
  help: "the scanner (default: SANE_DEFAULT_DEVICE, or the first found)",
};

export const LIST_FLAG: GetoptFlag = {
  name: "list-devices",
  short: "L",
  help: "list the scanners that can be found",
};

export const SETTINGS_FLAG: GetoptFlag = {
  name: "settings",
  value: "NAME",
  exact: true,
  help: "start from the device and options saved under this name in platen serve",
};

export const PAPER_FLAG: GetoptFlag = {
  name: "paper",
  value: "SIZE",
  exact: true,
  help: "scan this paper: a4, letter, legal and so on, or 80x200 (mm) or 4x6in",
};

export const TRACE_FLAGS: readonly GetoptFlag[] = [
  {
    name: "trace",
    value: "FILE",
    exact: true,
    help: "record the exchange with an eSCL or WSD scanner",
  },
  { name: "trace-pictures", exact: true, help: "keep the scanned pictures in the trace" },
];

export const TIMEOUT_FLAG: GetoptFlag = {
  name: "timeout",
  value: "SECONDS",
  exact: true,
  help: `give up after this long without progress (default ${DEFAULT_TIMEOUT_MS / 1000}; 0: never)`,
};

export const GENERAL_FLAGS: readonly GetoptFlag[] = [
  { name: "accept-md5-only", help: "never send a password in the clear" },
  TIMEOUT_FLAG,
  { name: "verbose", short: "v", help: "say more about what is going on" },
  { name: "version", short: "V", help: "print the version" },
  { name: "help", short: "h", help: "print this help and the device's options" },
];
