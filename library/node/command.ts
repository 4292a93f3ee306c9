/** `Deno.Command`, for Ghostscript and users' scripts. */

import { spawn } from "node:child_process";
import { constants } from "node:os";
import process from "node:process";
import { Readable, Writable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { needsFfi } from "./failures.ts";
import { plainBytes } from "./files.ts";

type Status = Omit<Deno.CommandStatus, "signal"> & { readonly signal: string | null };

interface Child {
  readonly pid: number;
  readonly stdin: unknown;
  readonly stdout: unknown;
  readonly stderr: unknown;
  readonly status: Promise<Status>;
  output(): Promise<object>;
  kill(signal?: NodeJS.Signals): void;
}

const STREAMS = { piped: "pipe", inherit: "inherit", null: "ignore" } as const;

export class Command {
  constructor(
    private readonly program: string,
    private readonly options: Deno.CommandOptions = {},
  ) {
    // platen starts itself only to hold libsane.
    if (options.env?.PLATEN_ARGV0) needsFfi();
  }

  spawn(): Child {
    const { args = [], cwd, env, clearEnv, signal, stdin, stdout, stderr } = this.options;
    const child = spawn(this.program, args, {
      cwd,
      signal,
      env: { ...clearEnv ? {} : process.env, ...env },
      stdio: [stdin, stdout, stderr].map((kind = "inherit") => STREAMS[kind as "piped"]),
    }).on("error", () => {});
    if (child.pid === undefined) {
      throw Object.assign(new Error(`cannot start ${this.program}`), { code: "ENOENT" });
    }
    const status = new Promise<Status>((resolve) =>
      child.on("exit", (code, signal) => {
        resolve({ success: code === 0, code: code ?? 128 + constants.signals[signal!], signal });
      })
    );
    const collect = async (stream: Readable | null) => stream && plainBytes(await buffer(stream));
    return {
      pid: child.pid,
      status,
      get stdin() {
        return Writable.toWeb(child.stdin!);
      },
      get stdout() {
        return Readable.toWeb(child.stdout!);
      },
      get stderr() {
        return Readable.toWeb(child.stderr!);
      },
      async output() {
        const [stdout, stderr] = await Promise.all([collect(child.stdout), collect(child.stderr)]);
        return { ...await status, stdout, stderr };
      },
      kill: (signal) => void child.kill(signal),
    };
  }

  output(): Promise<object> {
    const options = { stdin: "null", stdout: "piped", stderr: "piped", ...this.options } as const;
    return new Command(this.program, options).spawn().output();
  }
}
