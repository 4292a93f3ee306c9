/** `platen doctor`: what can work on this machine. It contacts no device and sends nothing. */

import { BACKENDS, listDevices } from "../backends/registry.ts";
import { causeOf } from "../base/errors.ts";
import { writeStdout } from "../base/files.ts";
import { VERSION } from "../base/version.ts";
import { libheifVersion } from "../ffi/libheif.ts";
import { Libsane } from "../ffi/libsane.ts";
import { listUsbDevices } from "../ffi/libusb.ts";
import { Engine } from "../ocr/engine.ts";
import { Config } from "../scan/config.ts";
import type { Invocation } from "./commands.ts";
import { type CommandSpec, formatHelp, HELP_FLAG, parseArguments } from "./flags.ts";

export const SPEC: CommandSpec = {
  name: "doctor",
  usage: ["[--list]"],
  description: "Says which backends and formats can work here, and what is missing for the others.",
  flags: [{ name: "list", help: "also look for scanners, on the network too" }, HELP_FLAG],
  examples: [["platen doctor", "checks this machine"]],
};

/** Returns what is there, or throws what is missing and the remedy. */
type Probe = (config: Config) => string | Promise<string>;

function nodesUnder(folder: string, pattern: RegExp): string[] {
  try {
    return [...Deno.readDirSync(folder)].flatMap(({ name, isDirectory }) =>
      isDirectory && folder !== "/dev"
        ? nodesUnder(`${folder}/${name}`, pattern)
        : pattern.test(name)
        ? [`${folder}/${name}`]
        : []
    );
  } catch {
    return [];
  }
}

/** Asks the system, since opening a device may disturb it. */
async function countUsable(nodes: readonly string[]): Promise<number> {
  const { access, constants } = await import("node:fs/promises");
  const tries = await Promise.allSettled(
    nodes.map((node) => access(node, constants.R_OK | constants.W_OK)),
  );
  return tries.filter(({ status }) => status === "fulfilled").length;
}

const PROBES: Readonly<Record<string, Probe>> = {
  async "OCR"() {
    using engine = new Engine({ threads: 1 });
    await engine.recognise({ width: 8, height: 1, channels: 1, depth: 1, data: new Uint8Array(1) });
    return `the model is loaded; ${navigator.hardwareConcurrency} cores`;
  },
  async "PostScript"() {
    try {
      const { stdout } = await new Deno.Command("gs", { args: ["--version"] }).output();
      return `Ghostscript ${new TextDecoder().decode(stdout).trim()}`;
    } catch {
      throw new Error("PS and EPS files need gs; on Debian and Ubuntu, install ghostscript");
    }
  },
  HEIC: () => `libheif ${libheifVersion()}`,
  "test, file": () => "built in",
  "escl, wsd (network)": () => "built in",
  async "escl, microtek2 (USB)"() {
    const count = listUsbDevices().length, nodes = nodesUnder("/dev/bus/usb", /^\d+$/);
    if (nodes.length > 0 && await countUsable(nodes) === 0) {
      throw new Error(
        "libusb is there, but you may open no USB device; a udev rule or the group scanner allows it",
      );
    }
    return `libusb is there; ${count} USB devices`;
  },
  async "microtek2 (SCSI)"() {
    if (Deno.build.os !== "linux") throw new Error("SCSI scanners need Linux");
    const nodes = nodesUnder("/dev", /^sg\d+$/), usable = await countUsable(nodes);
    if (nodes.length === 0) {
      throw new Error("there is no /dev/sg*; connect the scanner and run modprobe sg");
    }
    if (usable === 0) {
      throw new Error("you may not read and write /dev/sg*; join the group that owns it");
    }
    return `${usable} of ${nodes.length} SCSI devices may be used`;
  },
  async "net"(config) {
    const hosts = (await config.lines("net.conf") ?? []).filter((line) => !line.includes("="));
    return `built in; ${
      hosts.length > 0 ? `net.conf names ${hosts.join(", ")}` : "net.conf names no host"
    }`;
  },
  "sane"() {
    try {
      new Libsane();
      return "libsane is there";
    } catch {
      throw new Error("SANE's own drivers need libsane; on Debian and Ubuntu, install libsane1");
    }
  },
  async "configuration"(config) {
    const enabled = await config.enabledBackends(), where = config.folders.join(", ");
    if (!enabled) return `no dll.conf in ${where}, so every backend for hardware is asked`;
    const off = BACKENDS.filter(({ name, virtual, fallback, listedWith = name }) =>
      !virtual && !fallback && !enabled.includes(name) && !enabled.includes(listedWith)
    );
    if (off.length === 0) return `dll.conf enables all of platen's backends (searched: ${where})`;
    throw new Error(
      `-L leaves out ${
        off.map(({ name }) => name).join(", ")
      }; add them to dll.conf (searched: ${where})`,
    );
  },
};

export async function run(invocation: Invocation): Promise<number> {
  const args = parseArguments(SPEC, invocation.args), config = new Config();
  if (args.has("help")) {
    writeStdout(`${formatHelp(SPEC)}\n`);
    return 0;
  }
  const report = (verdict: string, subject: string, text: string): void =>
    writeStdout(`${verdict.padEnd(9)}${subject.padEnd(23)}${text}\n`);
  writeStdout(
    `platen ${VERSION} on ${Deno.build.os} ${Deno.build.arch}, Deno ${Deno.version.deno}\n\n`,
  );
  for (const [subject, probe] of Object.entries(PROBES)) {
    try {
      report("ok", subject, await probe(config));
    } catch (error) {
      report("missing", subject, causeOf(error));
    }
  }
  if (args.has("list")) {
    const devices = await listDevices({
      onWarning: (message) => report("missing", "listing", message),
    });
    for (const { name, vendor, model } of devices) {
      report("ok", "scanner", `${name} (${vendor} ${model})`);
    }
    if (devices.length === 0) report("missing", "scanner", "none was found");
  }
  return 0;
}
