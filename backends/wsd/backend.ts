/** `wsd:`: scanners that speak WS-Scan, by URL or by the identity that they announce. */

import type { Device } from "../../scan/device.ts";
import { ScanError } from "../../scan/status.ts";
import { within } from "../../scan/waiting.ts";
import type { BackendContext, ListedDevice } from "../backend.ts";
import { describe } from "../discovery/names.ts";
import { BROWSE_MS, LOOK_UP_MS } from "../discovery/timing.ts";
import { type Address, hostMark, parseAddress, splitTrust } from "../driverless/address.ts";
import { traced } from "../driverless/traced.ts";
import { allowsDiscovery, parseSettings, type Settings } from "../escl/config.ts";
import type { Endpoint, Match, Service } from "./metadata.ts";

/** How long one address of a device may take to describe it. */
const METADATA_MS = 5000;

/** wsd.conf has the form of escl.conf. */
async function settingsOf({ config, debug }: BackendContext): Promise<Settings> {
  const settings = parseSettings(await config.lines("wsd.conf") ?? []);
  for (const problem of settings.problems) debug(0, `wsd.conf: ${problem}`);
  return { ...settings, discovery: settings.discovery && await allowsDiscovery(config) };
}

/** Takes the answers of one device. */
async function firstService(matches: readonly Match[], context: BackendContext): Promise<Service> {
  const { serviceOf } = await import("./metadata.ts"), failures: ScanError[] = [];
  const limitMs = Math.min(METADATA_MS, context.timeoutMs / (3 * matches.length));
  for (const match of matches) {
    const done = new AbortController(), signal = AbortSignal.any([context.signal, done.signal]);
    try {
      return await within(limitMs, serviceOf(match, { ...context, signal }));
    } catch (error) {
      if (!(error instanceof ScanError) || context.signal.aborted) throw error;
      failures.push(error);
    } finally {
      done.abort();
    }
  }
  throw failures[0];
}

async function announced(
  known: readonly Address[],
  context: BackendContext,
): Promise<ListedDevice[]> {
  const { probe } = await import("./discovery.ts"),
    limitMs = Math.min(BROWSE_MS, context.timeoutMs / 2);
  const matches = await probe((_, elapsedMs) => elapsedMs >= limitMs, context);
  const isKnown = ({ endpoint }: Match) =>
    known.some(({ hostname }) => hostname === endpoint.hostname);
  const devices = [...Map.groupBy(matches, ({ identity }) => identity).values()]
    .filter((same) => !same.some(isKnown)).map(async (same) => {
      try {
        const { id, manufacturer, model } = await firstService(same, context);
        const info = describe(`wsd:${id}`, model, manufacturer, "WSD");
        const hosts = same.flatMap(({ endpoint }) => hostMark(endpoint));
        return [{ ...info, marks: [id, `model:${info.vendor} ${info.model}`, ...hosts] }];
      } catch (error) {
        if (!(error instanceof ScanError) || context.signal.aborted) throw error;
        context.warn(`${same[0].endpoint.hostname}: ${error.message}`);
        return [];
      }
    });
  return (await Promise.all(devices)).flat().sort((a, b) => a.name < b.name ? -1 : 1);
}

/** The scanners in wsd.conf, then the others that answer a probe. */
export async function list(context: BackendContext): Promise<ListedDevice[]> {
  const { scanners, discovery } = await settingsOf(context);
  return [
    ...scanners.map(({ url, model }) => describe(`wsd:${url}`, model ?? "", undefined, "WSD")),
    ...discovery ? await announced(scanners.map(({ address }) => address), context) : [],
  ];
}

async function lookUp(id: string, context: BackendContext): Promise<Endpoint> {
  if (!(await settingsOf(context)).discovery) {
    throw new ScanError(
      "invalid",
      "the configuration turns discovery off; name the scanner by its URL",
    );
  }
  const [{ probe }, { idOf }] = await Promise.all([
    import("./discovery.ts"),
    import("./metadata.ts"),
  ]);
  const [wanted, trust] = splitTrust(id), limitMs = Math.min(LOOK_UP_MS, context.timeoutMs / 2);
  const isWanted = ({ identity }: Match) => idOf(identity).toLowerCase() === wanted.toLowerCase();
  const found = await probe((all, ms) => all.some(isWanted) || ms >= limitMs, context);
  const matches = found.filter(isWanted).map((one) => ({
    ...one,
    endpoint: { ...one.endpoint, trust },
  }));
  if (matches.length > 0) return (await firstService(matches, context)).endpoint;
  throw new ScanError("io-error", "no such scanner answers; is it switched on?");
}

/** A URL with a path is the scan service. One with none is the device, which is asked for it. */
async function endpointOf(id: string, context: BackendContext): Promise<Endpoint> {
  if (id.startsWith("uuid:")) return await lookUp(id, context);
  const address = parseAddress(id), path = /\/\/[^/#]*(\/[^#]*)/.exec(id)?.[1];
  // Some services end in a slash, and do not answer without it.
  if (path) return { ...address, basePath: address.basePath + (path.endsWith("/") ? "/" : "") };
  return (await (await import("./metadata.ts")).serviceAt(address, context)).endpoint;
}

export async function open(id: string, context: BackendContext): Promise<Device> {
  if (!id) {
    throw new ScanError("invalid", "no WSD scanner was found; name one, as in wsd:http://HOST");
  }
  const endpoint = await endpointOf(id, context);
  if (endpoint.trust !== "system" && !endpoint.secure) {
    throw new ScanError(
      "access-denied",
      "the name says what to trust, but the service is plain HTTP",
    );
  }
  const [{ openScanner }, { NetworkTransport }, { urlOf }, { Scanner }] = await Promise.all([
    import("../driverless/device.ts"),
    import("../driverless/network.ts"),
    import("./metadata.ts"),
    import("./scanner.ts"),
  ]);
  const transport = new NetworkTransport(endpoint, context.timeoutMs);
  const recorded = await traced(transport, "wsd", endpoint.basePath, context);
  const scanner = new Scanner(recorded, { ...context, url: urlOf(endpoint) });
  return await openScanner(`wsd:${id}`, scanner, context.signal);
}
