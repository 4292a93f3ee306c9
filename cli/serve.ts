/** `platen serve`: the scanner page, and OCR and scanning over HTTP. */

import { causeOf, PlatenError, UsageError } from "../base/errors.ts";
import { readInput, writeStdout } from "../base/files.ts";
import { defaultJobs } from "../base/limits.ts";
import { decodeText } from "../base/text_file.ts";
import { userFolder } from "../base/user_folders.ts";
import type { Limits } from "../web/routes/services.ts";
import type { Invocation } from "./commands.ts";
import { type Arguments, type CommandSpec, formatHelp, parseArguments } from "./flags.ts";
import { findCredentials } from "./device/credentials.ts";
import { interruptibly } from "./terminal.ts";
import { textOptionsFrom } from "./text_flags.ts";
import { Voice } from "./voice.ts";

const HOST = "127.0.0.1", PORT = 8090;
const MAX_DEFAULT_JOBS = 4, QUEUE = 32, UPLOAD_MB = 64, PIXELS = 100_000_000, SECONDS = 300;
const STALL_SECONDS = 30;

export const SPEC: CommandSpec = {
  name: "serve",
  usage: ["[OPTION...]"],
  description: "Serves a scanner page for the browser, and OCR and scanning for programs.\n" +
    "It prints its address and runs until it is stopped. /openapi.json describes the routes.",
  flags: [
    {
      name: "device-name",
      short: "d",
      value: "DEVICE",
      help: "offer this device, not those that can be found; may be repeated",
    },
    { name: "port", short: "p", value: "PORT", help: `default ${PORT}; 0 takes any free port` },
    {
      name: "host",
      value: "ADDRESS",
      help: `where to listen (default ${HOST}); any but loopback needs a token`,
    },
    {
      name: "token-file",
      value: "PATH",
      help: "holds the token that clients must send (default: PLATEN_TOKEN)",
    },
    { name: "allow-host", value: "NAME", help: "also answer to this host name; may be repeated" },
    {
      name: "state",
      value: "FOLDER",
      help: "where pages and previews are kept (default ~/.local/state/platen/serve)",
    },
    { name: "script", value: "LIST", help: "expect only these scripts, unless a request says" },
    { name: "lang", value: "LIST", help: "the same by languages, such as de,en" },
    {
      name: "jobs",
      short: "j",
      value: "N",
      help: `files read at once (default: one a core, up to ${MAX_DEFAULT_JOBS})`,
    },
    { name: "queue", value: "N", help: `requests that may wait; more get 503 (default ${QUEUE})` },
    { name: "max-upload", value: "MB", help: `larger uploads get 413 (default ${UPLOAD_MB})` },
    { name: "max-pixels", value: "N", help: `larger uploaded pages get 422 (default ${PIXELS})` },
    {
      name: "timeout",
      value: "SECONDS",
      help: `longer work on one request gets 504 (default ${SECONDS})`,
    },
    {
      name: "stall-timeout",
      value: "SECONDS",
      help: `an upload that stalls for so long gets 408 (default ${STALL_SECONDS})`,
    },
    { name: "verbose", short: "v", help: "log each request" },
    { name: "help", short: "h", help: "print this help" },
  ],
  examples: [
    ["platen serve", `scan from the browser, at http://${HOST}:${PORT}/`],
    ["platen serve -d test -d file:pages", "try it without a scanner"],
    [`curl --data-binary @page.png 'localhost:${PORT}/ocr?format=json'`, "read a file through it"],
    ["platen serve --host 0.0.0.0 --token-file token", "serve other machines too"],
  ],
};

function limitsOf(flags: Arguments): Limits {
  return {
    jobs: flags.integer("jobs", 1, 64) ?? Math.min(defaultJobs(), MAX_DEFAULT_JOBS),
    queue: flags.integer("queue", 0) ?? QUEUE,
    uploadBytes: Math.round((flags.number("max-upload", 0.001, 1024) ?? UPLOAD_MB) * 2 ** 20),
    stallMs: (flags.number("stall-timeout", 0.001, 86400) ?? STALL_SECONDS) * 1000,
    pixels: flags.integer("max-pixels", 1, 250_000_000) ?? PIXELS,
    timeoutMs: (flags.number("timeout", 0.001, 86400) ?? SECONDS) * 1000,
  };
}

/** Never a flag's value, which every user of the machine could see. */
async function tokenOf(flags: Arguments): Promise<string | undefined> {
  const path = flags.text("token-file");
  if (path === undefined) return Deno.env.get("PLATEN_TOKEN") || undefined;
  return decodeText(await readInput(path, { maxBytes: 4096 })).trim();
}

export async function run({ args }: Invocation): Promise<number> {
  const flags = parseArguments(SPEC, args), voice = new Voice(undefined);
  if (flags.has("help")) {
    writeStdout(`${formatHelp(SPEC)}\n`);
    return 0;
  }
  if (flags.operands.length > 0) {
    throw new UsageError(
      `serve takes no operand such as "${flags.operands[0]}"; -d names a device`,
    );
  }
  const options = {
    hostname: flags.text("host") || HOST,
    port: flags.integer("port", 0, 65535) ?? PORT,
    token: await tokenOf(flags),
    allowedHosts: flags.all("allow-host"),
    stateFolder: flags.text("state") || `${userFolder("state")}/serve`,
    devices: flags.all("device-name"),
    limits: limitsOf(flags),
    scripts: textOptionsFrom(flags).scripts,
  };
  const { serve } = await import("../web/server.ts");
  await interruptibly(voice, (signal) =>
    serve({
      ...options,
      signal,
      deviceOptions: {
        signal,
        authorize: (resource) => findCredentials(resource, voice),
        onLog: (backend, message) => voice.say(`[${backend}] ${message}`),
        onWarning: (message) => voice.warn(message),
      },
      onListen: (url) => writeStdout(`${url}\n`),
      onFailure: (error) =>
        voice.warn(`${error instanceof PlatenError ? "" : "internal error: "}${causeOf(error)}`),
      onAnswer({ method, url }, { status }, milliseconds) {
        if (!flags.has("verbose")) return;
        voice.say(`${method} ${URL.parse(url)?.pathname} ${status} ${milliseconds.toFixed(0)} ms`);
      },
    }));
  return 0;
}
