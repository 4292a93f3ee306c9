/** escl.conf, in both of the forms that SANE's backend of the same name takes. */

import type { Config } from "../../scan/config.ts";
import { ScanError } from "../../scan/status.ts";
import { type Address, hostOf, parseAddress } from "../driverless/address.ts";
import type { Quirks } from "./quirks.ts";

export interface KnownScanner {
  readonly url: string;
  readonly address: Address;
  readonly model?: string;
  readonly quirks: Quirks;
}

export interface Settings {
  readonly scanners: readonly KnownScanner[];
  /** Look for scanners with DNS-SD. */
  readonly discovery: boolean;
  /** Look for scanners on USB. */
  readonly usb: boolean;
  /** Lines that were passed over, and why. */
  readonly problems: readonly string[];
}

const SECTION_KEYS = ["model", "type", "ip", "port"];

export function parseSettings(lines: readonly string[]): Settings {
  const scanners: KnownScanner[] = [], problems: string[] = [];
  const switches = { discovery: true, usb: true }, sections: Record<string, string>[] = [];
  const add = (url: string, model?: string, quirks: Quirks = {}) => {
    try {
      scanners.push({ url, address: parseAddress(url), model, quirks });
    } catch (error) {
      if (!(error instanceof ScanError)) throw error;
      problems.push(error.message);
    }
  };
  for (const line of lines.filter((line) => !line.startsWith(";"))) {
    const [key, ...words] = Array.from(line.matchAll(/"([^"]*)"|\S+/g), (m) => m[1] ?? m[0]);
    if (key === "device" && words.length > 0) {
      const [url, ...model] = words.filter((word) => !word.startsWith("hack="));
      const quirks = words.includes("hack=localhost") ? { localhostOnPost: true } : {};
      add(url ?? "", model.join(" ") || undefined, quirks);
    } else if (key === "[device]") sections.push({});
    else if (SECTION_KEYS.includes(key) && sections.length > 0) {
      sections.at(-1)![key] = words.join(" ");
    } else if (key === "discovery" || key === "usb") {
      // Whoever mistypes this line most likely meant to keep us quiet.
      switches[key] = words.join() === "on";
      if (!/^(on|off)$/.test(words.join())) problems.push(`${key} takes on or off; it is now off`);
    } else if (key !== "pdfblacklist") problems.push(`"${line}" is not understood`);
  }
  for (const { model, type = "http", ip, port } of sections) {
    if (!ip) problems.push("a [device] has no ip");
    else {
      const host = ip.startsWith("[") ? ip : hostOf({ hostname: ip });
      add(`${type}://${host}${port ? `:${port}` : ""}`, model);
    }
  }
  return { scanners, ...switches, problems };
}

/** `discovery off` in escl.conf holds for every backend. In net.conf, SANE would take it for a host. */
export async function allowsDiscovery(config: Config): Promise<boolean> {
  return parseSettings(await config.lines("escl.conf") ?? []).discovery;
}
