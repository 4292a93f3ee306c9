/** Simulated scanners on fake sg devices, with Debian's scanimage and platen to drive them. */

import assert from "node:assert/strict";
import { join } from "node:path";
import { runPlaten } from "../../support/platen.ts";
import { runPeer } from "../../support/process.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { Simulator } from "./simulator.ts";

export const DEVICE = "microtek2:/dev/sg0";

export const ALL_OPTIONS = [
  "no-backtrack-option",
  "lightlid-35",
  "toggle-lamp",
  "lineart-autoadjust",
  "backend-calibration",
  "colorbalance-adjust",
].map((name) => `option ${name} on\n`).join("");

const built = scratchFolder();
addEventListener("unload", () => built[Symbol.dispose]());
const SHIM = built.join("fake_sg.so");
const source = join(import.meta.dirname, "fake_sg.c");
const compiler = await runPeer("gcc", "gcc", ["-shared", "-fPIC", "-o", SHIM, source, "-ldl"]);
assert.equal(compiler.status, 0, compiler.stderr);

export async function receive(connection, length) {
  const bytes = new Uint8Array(length);
  for (let at = 0; at < length;) {
    const count = await connection.read(bytes.subarray(at));
    if (count === null) throw new Deno.errors.UnexpectedEof();
    at += count;
  }
  return bytes;
}

export async function send(connection, numbers, ...parts) {
  const bytes = await new Blob([Int32Array.from(numbers), ...parts]).bytes();
  for (let at = 0; at < bytes.length;) at += await connection.write(bytes.subarray(at));
}

/** Listens on a socket and calls `serve` for each client, until the result is disposed of. */
export function listen(path, serve) {
  const listener = Deno.listen({ transport: "unix", path }), clients = [];
  const { UnexpectedEof, BrokenPipe, ConnectionReset } = Deno.errors;
  const accepting = (async () => {
    for await (const connection of listener) {
      clients.push(
        serve(connection).catch((error) => {
          if (![UnexpectedEof, BrokenPipe, ConnectionReset].some((kind) => error instanceof kind)) {
            throw error;
          }
        }).finally(() => connection.close()),
      );
    }
  })();
  return {
    async [Symbol.asyncDispose]() {
      listener.close();
      await Promise.all([accepting, ...clients]);
    },
  };
}

/** The other end of fake_sg.c. A simulator's `openErrors` are the errno of its first opens. */
async function serveSg(simulator, connection) {
  const errno = simulator.openErrors?.shift() ?? 0;
  await connection.write(Uint8Array.of(errno, simulator.deviceType, ...simulator.address));
  while (errno === 0) {
    const [cdbLength, out, wanted, timeout] = new Uint32Array(
      (await receive(connection, 16)).buffer,
    );
    const cdb = await receive(connection, cdbLength), payload = await receive(connection, out);
    simulator.timeoutMs = timeout;
    const reply = simulator.execute(cdb, payload);
    if (reply === "silence") continue;
    if (reply === "unplug") return;
    const { status = 0, host = 0, sense = new Uint8Array(0) } = reply;
    const data = reply.data?.subarray(0, wanted) ?? new Uint8Array(0);
    await send(connection, [status, host, sense.length, data.length], sense, data);
  }
}

/** Calls `use` with the environment in which the simulators are /dev/sg0 and up. */
export async function withScanners(simulators, config, use) {
  using folder = scratchFolder();
  await using servers = new AsyncDisposableStack();
  folder.write("dll.conf", "microtek2\n");
  // Debian's driver passes over a last line that does not end.
  folder.write("microtek2.conf", `${config}\n`);
  for (const [i, simulator] of simulators.entries()) {
    servers.use(listen(folder.join(`sg${i}`), (connection) => serveSg(simulator, connection)));
  }
  const env = { SANE_CONFIG_DIR: folder.path, FAKE_SG_FOLDER: folder.path, LD_PRELOAD: SHIM };
  return await use(env, folder);
}

export const debian = (args, options) =>
  runPeer("sane-utils", "scanimage", args, { ...options, signal: AbortSignal.timeout(30_000) });

export const platen = (args, options) => runPlaten(["scan", ...args], options);

/** Runs `debian` or `platen` on one simulator. Arguments may be one string, split at spaces. */
export function drive(program, simulator, args, { config = "", env } = {}) {
  const words = typeof args === "string" ? args.split(" ").filter(Boolean) : args;
  return withScanners(
    [simulator],
    `${config}\n/dev/sg0`,
    (base) => program(["-d", DEVICE, ...words], { env: { ...base, ...env } }),
  );
}

/** A line for each command, with all of its payload. */
export function transcript({ log }) {
  return log.map(({ name, cdb, data }) => `${name}: ${cdb.toHex()} ${data.toHex()}`);
}

/** The commands after the opening questions, which Debian's driver asks twice. */
export function scanCommands(simulator, program) {
  const all = transcript(simulator);
  const opened = all.findLastIndex((line) => line.startsWith("read attributes"));
  // Debian's driver ends its questions with the status; ours does if there are no accessories.
  const endsWithStatus = program === debian || all[opened - 1].startsWith("inquiry");
  return all.slice(opened + (endsWithStatus ? 2 : 1));
}

export function parsePnm(bytes) {
  const text = new TextDecoder("latin1").decode(bytes.subarray(0, 200));
  const header = /^(?:P4\n(?:#.*\n)*(\d+) (\d+)|P[56]\n(?:#.*\n)*(\d+) (\d+)\n(\d+))\n/.exec(text);
  assert.ok(header, "the output is no PNM file");
  const [width, height, max = 1] = header.slice(1).filter(Boolean).map(Number);
  const data = bytes.subarray(header[0].length), channels = text[1] === "6" ? 3 : 1;
  const samples = Array.from({ length: width * height * channels }, (_, i) => {
    if (max > 1) return max > 255 ? data[2 * i] << 8 | data[2 * i + 1] : data[i];
    const x = i % width;
    return data[Math.floor(i / width) * Math.ceil(width / 8) + (x >> 3)] >> (7 - x % 8) & 1;
  });
  return { width, height, channels, max, samples };
}

/** Scans, and returns the picture and the commands. */
export async function scanWith(program, traits, args, options) {
  const simulator = new Simulator(traits);
  const { status, stderr, bytes } = await drive(program, simulator, args, options);
  assert.equal(status, 0, `${program.name}: ${stderr}`);
  return { picture: parsePnm(bytes), commands: scanCommands(simulator, program) };
}
