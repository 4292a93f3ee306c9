/** `platen test-backend serve`: offers a device to other programs as a network scanner. */

import { exclusively } from "../backends/exclusive.ts";
import { parseFaults } from "../backends/driverless/server/fault_names.ts";
import { hostLabel } from "../backends/net/hosts.ts";
import { serveSaned } from "../backends/net/server.ts";
import { DEFAULT_TIMEOUT_MS, openDevice } from "../backends/registry.ts";
import { causeOf, UsageError } from "../base/errors.ts";
import { inputName, readInput, writeStdout } from "../base/files.ts";
import type { Device, DeviceInfo } from "../scan/device.ts";
import { type Arguments, type CommandSpec, formatHelp } from "./flags.ts";
import { type GetoptFlag, parseOwnFlags, parseStrictly } from "./device/command_line.ts";
import { applySettings } from "./device/settings.ts";
import { deviceOptions, withDevice } from "./device/devices.ts";
import { DEVICE_FLAG, TIMEOUT_FLAG } from "./device/flags.ts";
import { interruptibly } from "./terminal.ts";
import { Voice } from "./voice.ts";

const LOOPBACK = "127.0.0.1";
const MAX_PORT = 65535;

const FLAGS: readonly GetoptFlag[] = [
  { ...DEVICE_FLAG, help: "the device to offer (default test)" },
  {
    name: "sane-port",
    value: "PORT",
    exact: true,
    help: "serve SANE's net backend, which expects 6566 (0: any free port)",
  },
  {
    name: "escl-port",
    value: "PORT",
    exact: true,
    help: "serve eSCL over HTTP (0: any free port)",
  },
  {
    name: "wsd-port",
    value: "PORT",
    exact: true,
    help: "serve WSD over HTTP (0: any free port)",
  },
  {
    name: "fault",
    value: "LIST",
    exact: true,
    help: "imitate habits of real eSCL and WSD scanners, such as slow=5,dnl",
  },
  {
    name: "replay",
    value: "FILE",
    exact: true,
    help: "in place of a device, play back what --trace recorded",
  },
  {
    name: "host",
    value: "ADDRESS",
    exact: true,
    help: `where to listen (default ${LOOPBACK}); whoever can connect can scan`,
  },
  TIMEOUT_FLAG,
  { name: "help", short: "h", help: "print this help" },
];

export const SPEC: CommandSpec = {
  name: "test-backend serve",
  usage: [
    "[-d DEVICE] [--sane-port PORT] [--escl-port PORT] [--wsd-port PORT] [DEVICE-OPTION...]",
    "--replay FILE [--escl-port PORT | --wsd-port PORT]",
  ],
  description: "Offers one device as a saned, eSCL or WSD scanner, to one client at a time.\n" +
    "Once it is listening it prints the names to scan from, and it runs until it is stopped.\n" +
    "Each client finds the device freshly opened, with the device options given here.",
  flags: FLAGS,
  examples: [
    ["platen test-backend serve --sane-port 6566", "be the scanner net:127.0.0.1:test:0"],
    ["platen test-backend serve -d file:pages --escl-port 8080", "be a feeder with these pages"],
  ],
};

interface Server {
  /** What platen calls the device on this server. */
  readonly deviceName: string;
  readonly finished: Promise<void>;
}

interface Ports {
  readonly sane?: number;
  readonly escl?: number;
  readonly wsd?: number;
}

function portsOf(flags: Arguments): Ports {
  const [sane, escl, wsd] = ["sane", "escl", "wsd"].map((name) =>
    flags.integer(`${name}-port`, 0, MAX_PORT)
  );
  return { sane, escl, wsd };
}

async function* startReplay(
  path: string,
  flags: Arguments,
  signal: AbortSignal,
): AsyncGenerator<Server> {
  const [{ parseTrace }, { serveReplay }] = await Promise.all([
    import("../backends/trace/format.ts"),
    import("../backends/trace/replay.ts"),
  ]);
  const name = inputName(path), recording = parseTrace(await readInput(path), name);
  const { protocol } = recording.header, port = portsOf(flags)[protocol] ?? 0;
  const idle = ["device-name", "fault", "sane-port", "escl-port", "wsd-port"]
    .find((flag) => flags.has(flag) && flag !== `${protocol}-port`);
  if (idle) throw new UsageError(`--${idle} does not go with --replay of a ${protocol}: device`);
  const hostname = flags.text("host") || LOOPBACK;
  const { url, finished } = await serveReplay(recording, name, { hostname, port, signal });
  yield { deviceName: `${protocol}:${url}`, finished };
}

async function* startServers(
  ports: Ports,
  name: string,
  { flags, args, voice }: { flags: Arguments; args: readonly string[]; voice: Voice },
  signal: AbortSignal,
): AsyncGenerator<Server> {
  const options = deviceOptions(flags, voice, signal), [backend] = name.split(":", 1);
  const info: DeviceInfo = { name, vendor: "platen", model: backend, type: "shared scanner" };
  const open = async (): Promise<Device> => {
    const device = await openDevice(name, options);
    try {
      await applySettings(device, SPEC, args, voice.muted());
      return device;
    } catch (error) {
      await device.close();
      throw error;
    }
  };
  const hostname = flags.text("host") || LOOPBACK;
  const shared = { openDevice: exclusively(open), info, hostname, signal };
  const faults = flags.has("fault") ? parseFaults(flags.all("fault").join(",")) : undefined;
  if (ports.escl !== undefined) {
    const { serveEscl } = await import("../backends/escl/server.ts");
    const onWarning = (message: string) => voice.warn(`eSCL client: ${message}`);
    const { url, finished } = await serveEscl({ ...shared, port: ports.escl, faults, onWarning });
    yield { deviceName: `escl:${url}`, finished };
  }
  if (ports.wsd !== undefined) {
    const { serveWsd } = await import("../backends/wsd/server.ts");
    const onWarning = (message: string) => voice.warn(`WSD client: ${message}`);
    const { url, finished } = await serveWsd({ ...shared, port: ports.wsd, faults, onWarning });
    yield { deviceName: `wsd:${url}`, finished };
  }
  if (ports.sane !== undefined) {
    const { port, finished } = serveSaned({
      ...shared,
      port: ports.sane,
      timeoutMs: options.timeoutMs ?? DEFAULT_TIMEOUT_MS,
      // The test device has such options for front ends to try, and they lead nowhere.
      allowFreeText: backend === "test",
      onFailure: (error, client) =>
        // The message may quote what the client sent.
        voice.warn(`saned client ${client}: ${causeOf(error).replace(/\p{Cc}/gu, "?")}`),
    });
    yield { deviceName: `net:${hostLabel({ hostname, port })}:${name}`, finished };
  }
}

/** Prints the servers' device names once all are listening, and waits until they are stopped. */
function runServers(
  voice: Voice,
  start: (signal: AbortSignal) => AsyncIterable<Server>,
): Promise<number> {
  return interruptibly(voice, async (interrupted) => {
    const failed = new AbortController(), signal = AbortSignal.any([interrupted, failed.signal]);
    const servers: Server[] = [];
    try {
      for await (const server of start(signal)) {
        servers.push(server);
      }
      writeStdout(servers.map(({ deviceName }) => `${deviceName}\n`).join(""));
    } catch (error) {
      failed.abort();
      throw error;
    } finally {
      await Promise.all(servers.map(({ finished }) => finished));
    }
    return 0;
  });
}

export async function serve(args: readonly string[]): Promise<number> {
  const flags = parseOwnFlags(FLAGS, args), voice = new Voice(undefined);
  if (flags.has("help")) {
    writeStdout(`${formatHelp(SPEC)}\n`);
    return 0;
  }
  const ports = portsOf(flags), trace = flags.text("replay");
  if (trace !== undefined) {
    parseStrictly(FLAGS, args, voice.commandName(SPEC));
    return await runServers(voice, (signal) => startReplay(trace, flags, signal));
  }
  if ((ports.escl ?? ports.wsd) === undefined) {
    if (flags.has("fault")) throw new UsageError("--fault needs --escl-port or --wsd-port");
    if (ports.sane === undefined) {
      throw new UsageError(
        "test-backend serve needs --sane-port, --escl-port, --wsd-port or --replay",
      );
    }
  }
  // A wrong device or option is reported now, not to the first client.
  const name = await withDevice(flags, voice, async ({ device }) => {
    await applySettings(device, SPEC, args, voice);
    return device.name;
  }, "test");
  return await runServers(
    voice,
    (signal) => startServers(ports, name, { flags, args, voice }, signal),
  );
}
