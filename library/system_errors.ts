/** `Deno.errors` for other runtimes. */

/** The system's codes that each class stands for. */
const CODES = {
  AddrInUse: ["EADDRINUSE"],
  AlreadyExists: ["EEXIST"],
  BadResource: ["EBADF"],
  BrokenPipe: ["EPIPE"],
  Busy: ["EBUSY"],
  ConnectionRefused: ["ECONNREFUSED"],
  ConnectionReset: ["ECONNRESET"],
  FilesystemLoop: ["ELOOP"],
  Interrupted: ["EINTR"],
  IsADirectory: ["EISDIR"],
  NotADirectory: ["ENOTDIR"],
  NotCapable: ["ERR_ACCESS_DENIED"],
  NotFound: ["ENOENT"],
  NotSupported: ["ENOTSUP"],
  PermissionDenied: ["EACCES", "EPERM"],
  TimedOut: ["ETIMEDOUT"],
  WouldBlock: ["EAGAIN"],
};

/** The source only asks `instanceof` of them, which here goes by the error's code. */
export const errors: Readonly<Record<string, object>> = Object.fromEntries(
  Object.entries(CODES).map(([name, codes]) => [name, {
    [Symbol.hasInstance]: (error?: { code?: string }): boolean => codes.includes(error?.code ?? ""),
  }]),
);
