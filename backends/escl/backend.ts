/** `escl:`: driverless scanners, by URL, by the identity that they announce, or on USB. */

import type { Device, DeviceInfo } from "../../scan/device.ts";
import { hasStatus, ScanError } from "../../scan/status.ts";
import { within } from "../../scan/waiting.ts";
import type { BackendContext, ListedDevice } from "../backend.ts";
import {
  type Address,
  DEFAULT_BASE_PATH,
  hostMark,
  isLoopback,
  parseAddress,
  splitTrust,
} from "../driverless/address.ts";
import { describe } from "../discovery/names.ts";
import { BROWSE_MS, LOOK_UP_MS } from "../discovery/timing.ts";
import { type Announcement, scannersIn, SERVICE_TYPES } from "./announcements.ts";
import { parseSettings, type Settings } from "./config.ts";
import { traced } from "../driverless/traced.ts";
import type { Transport } from "../driverless/http.ts";
import type { ScannerOptions } from "./scanner.ts";
import type { UsbScanner } from "./usb.ts";

/** How long an announced address may stay silent while there are others to try. */
const NEXT_ADDRESS_MS = 20_000;

async function settingsOf({ config, debug }: BackendContext): Promise<Settings> {
  const settings = parseSettings(await config.lines("escl.conf") ?? []);
  for (const problem of settings.problems) debug(0, `escl.conf: ${problem}`);
  return settings;
}

function infoOf(id: string, fullName: string, vendor?: string): DeviceInfo {
  return describe(`escl:${id}`, fullName, vendor, "eSCL");
}

async function discover(
  isEnough: (found: readonly Announcement[], elapsedMs: number) => boolean,
  context: BackendContext,
): Promise<Announcement[]> {
  const { browse } = await import("../discovery/browse.ts");
  return scannersIn(
    await browse(SERVICE_TYPES, (all, ms) => isEnough(scannersIn(all), ms), context),
  );
}

function announced(context: BackendContext): Promise<Announcement[]> {
  const limitMs = Math.min(BROWSE_MS, context.timeoutMs / 2);
  return discover((_, elapsedMs) => elapsedMs >= limitMs, context);
}

function marksOf(one: Announcement | undefined, known?: Address): string[] {
  const addresses = [...one?.addresses ?? [], ...known ? [known] : []];
  return [...one ? [one.id] : [], ...addresses.flatMap(hostMark)];
}

async function pluggedIn({ debug }: BackendContext): Promise<UsbScanner[]> {
  try {
    return await (await import("./usb.ts")).findUsbScanners();
  } catch (error) {
    if (!(error instanceof ScanError)) throw error;
    debug(1, error.message);
    return [];
  }
}

function isAt({ addresses, targets }: Announcement, known: Address): boolean {
  const host = known.hostname.replace(/\.$/, "");
  return addresses.some(({ hostname, port }) =>
    // One machine may serve several scanners, each on its own port.
    port === known.port &&
    (hostname === host || targets.includes(host) || (isLoopback(host) && isLoopback(hostname)))
  );
}

/** Whether this is ipp-usb on this machine, offering a USB scanner that it holds. */
function isProxyFor({ addresses, facts, instance }: Announcement, usb: UsbScanner): boolean {
  if (facts.has("usb_ser")) return facts.get("usb_ser") === usb.serial;
  return addresses.some(({ hostname }) => isLoopback(hostname)) && usb.product !== "" &&
    `${facts.get("ty")} ${instance}`.includes(usb.product);
}

/** The scanners in escl.conf, then those on USB, then those that announce themselves; each once. */
export async function list(context: BackendContext): Promise<ListedDevice[]> {
  const { scanners, discovery, usb } = await settingsOf(context);
  const [found, plugged] = await Promise.all([
    discovery ? announced(context) : [],
    usb ? pluggedIn(context) : [],
  ]);
  return [
    ...scanners.map(({ url, model, address }) => ({
      ...infoOf(url, model ?? ""),
      announcedAs: found.find((one) => isAt(one, address))?.instance,
      marks: marksOf(found.find((one) => isAt(one, address)), address),
    })),
    ...plugged.filter((scanner) => !found.some((one) => isProxyFor(one, scanner)))
      .map(({ id, product, manufacturer }) => infoOf(id, product, manufacturer)),
    ...found.filter((one) => !scanners.some(({ address }) => isAt(one, address)))
      .map((one) => ({
        ...infoOf(one.id, one.facts.get("ty") || one.instance, one.facts.get("mfg")),
        announcedAs: one.instance,
        marks: marksOf(one),
      })),
  ];
}

async function openOver(
  transport: Transport,
  id: string,
  context: BackendContext,
  options: Pick<ScannerOptions, "basePath" | "quirks">,
): Promise<Device> {
  const [{ openScanner }, { Scanner }] = await Promise.all([
    import("../driverless/device.ts"),
    import("./scanner.ts"),
  ]);
  const scanner = new Scanner(await traced(transport, "escl", options.basePath, context), {
    ...context,
    ...options,
  });
  return await openScanner(`escl:${id}`, scanner, context.signal);
}

async function openAt(
  address: Address,
  id: string,
  context: BackendContext,
  quirks?: ScannerOptions["quirks"],
): Promise<Device> {
  const transport = new (await import("../driverless/network.ts")).NetworkTransport(
    address,
    context.timeoutMs,
  );
  return await openOver(transport, id, context, { basePath: address.basePath, quirks });
}

/** The addresses of an announced scanner. A name that says what to trust is held to HTTPS. */
async function lookUp(id: string, context: BackendContext): Promise<Address[]> {
  const [wanted, trust] = splitTrust(id), wantsTls = trust !== "system";
  const addressesIn = (found: readonly Announcement[]) =>
    found.find((one) => one.id.toLowerCase() === wanted.toLowerCase())?.addresses
      .filter(({ secure }) => secure || !wantsTls).map((address) => ({ ...address, trust })) ?? [];
  const found = await discover((found, elapsedMs) => {
    const addresses = addressesIn(found);
    const limitMs = addresses.length > 0 ? BROWSE_MS : LOOK_UP_MS;
    return addresses.some(({ secure }) => secure === wantsTls) ||
      elapsedMs >= Math.min(limitMs, context.timeoutMs / 2);
  }, context);
  if (addressesIn(found).length > 0) return addressesIn(found);
  const service = wantsTls ? " with HTTPS" : "";
  throw new ScanError("io-error", `no such scanner announces itself${service}; is it switched on?`);
}

async function openAnnounced(id: string, context: BackendContext): Promise<Device> {
  const addresses = await lookUp(id, context), failures: ScanError[] = [];
  const shareMs = Math.min(NEXT_ADDRESS_MS, context.timeoutMs / (addresses.length + 1));
  for (const address of addresses) {
    const givenUp = new AbortController(),
      signal = AbortSignal.any([context.signal, givenUp.signal]);
    context.debug(1, `trying ${address.hostname} port ${address.port}`);
    try {
      const opening = openAt(address, id, { ...context, signal });
      return await within(address === addresses.at(-1) ? Infinity : shareMs, opening);
    } catch (error) {
      givenUp.abort();
      if (!(error instanceof ScanError) || context.signal.aborted) throw error;
      failures.push(error);
    }
  }
  // A refused certificate comes with its remedy.
  throw failures.findLast((error) => hasStatus(error, "access-denied")) ?? failures[0];
}

export async function open(id: string, context: BackendContext): Promise<Device> {
  if (!id) {
    throw new ScanError("invalid", "no eSCL scanner was found; name one, as in escl:http://HOST");
  }
  if (/^usb(:|$)/.test(id)) {
    const transport = await (await import("./usb.ts")).connectUsb(id, context.timeoutMs);
    return await openOver(transport, id, context, { basePath: DEFAULT_BASE_PATH });
  }
  const { scanners, discovery } = await settingsOf(context);
  if (!/^(uuid|name):/.test(id)) {
    return await openAt(parseAddress(id), id, context, scanners.find((s) => s.url === id)?.quirks);
  }
  if (discovery) return await openAnnounced(id, context);
  throw new ScanError("invalid", "escl.conf turns discovery off; name the scanner by its URL");
}
