/**
 * From the answer to a probe to a scan service. Of the URLs that a device gives, only scheme, port
 * and path are taken. The host is always the one that answered: it is known to be reachable, and
 * no packet can then send us to another machine.
 */

import { ScanError } from "../../scan/status.ts";
import { asIdPart, printable } from "../discovery/names.ts";
import { type Address, defaultPort, hostOf } from "../driverless/address.ts";
import { Client, type ClientOptions, MAX_XML_BYTES } from "../driverless/client.ts";
import { NetworkTransport } from "../driverless/network.ts";
import { all, text, texts, type XmlElement } from "../driverless/xml.ts";
import { ANONYMOUS, NAMESPACES, readEnvelope, REQUEST_HEADERS, writeEnvelope } from "./soap.ts";
import { faultError } from "./status.ts";

/** An HTTP endpoint. Its `basePath` is the whole path, with any query. */
export type Endpoint = Address;

export interface Match {
  /** The device's lasting identity, usually `urn:uuid:UUID`. */
  readonly identity: string;
  /** Where its metadata is. */
  readonly endpoint: Endpoint;
}

export interface Service {
  /** `uuid:UUID`, which does not change with the scanner's address. */
  readonly id: string;
  readonly manufacturer?: string;
  readonly model: string;
  readonly endpoint: Endpoint;
}

const GET = "http://schemas.xmlsoap.org/ws/2004/09/transfer/Get";
const DIRECTED_PROBE_PATH = "/StableWSDiscoveryEndpoint/schemas-xmlsoap-org_ws_2005_04_discovery";

export function writeProbe(): Uint8Array<ArrayBuffer> {
  const header = {
    action: `${NAMESPACES.wsd}/Probe`,
    to: "urn:schemas-xmlsoap-org:ws:2005:04:discovery",
  };
  return writeEnvelope(header, [["wsd:Probe", [["wsd:Types", "wsdp:Device"]]]]);
}

export function idOf(identity: string): string {
  return `uuid:${asIdPart(identity.toLowerCase().replace(/^(urn:)?uuid:/, ""))}`;
}

export function urlOf(endpoint: Endpoint): URL {
  const { secure, port, basePath } = endpoint;
  return new URL(`${secure ? "https" : "http"}://${hostOf(endpoint)}:${port}${basePath}`);
}

/** Plain HTTP is preferred, since a device's certificate is seldom trusted. */
function endpointAt(
  host: Pick<Address, "hostname" | "trust">,
  urls: readonly string[],
): Endpoint | undefined {
  const [url] = urls.flatMap((text) => URL.parse(text.replace(/%[^\]/]*\]/, "]")) ?? [])
    .filter(({ protocol }) => /^https?:$/.test(protocol))
    .sort((a, b) => a.protocol.length - b.protocol.length);
  if (!url) return undefined;
  const secure = url.protocol === "https:", port = Number(url.port || defaultPort(secure));
  return { ...host, secure, port, basePath: url.pathname + url.search };
}

/** The scanners in a ProbeMatches that came from this host. */
export function matchesIn(
  content: XmlElement | undefined,
  host: Pick<Address, "hostname" | "trust">,
): Match[] {
  return all(content, "ProbeMatch").flatMap((match) => {
    const identity = text(match, "EndpointReference/Address");
    const endpoint = endpointAt(host, text(match, "XAddrs")?.split(/\s+/) ?? []);
    const scans = text(match, "Types")?.includes("ScanDeviceType");
    return identity && endpoint && scans ? [{ identity, endpoint }] : [];
  });
}

type Context = ClientOptions & { readonly signal: AbortSignal };

async function post(endpoint: Endpoint, operation: string, body: Uint8Array, context: Context) {
  const client = new Client(new NetworkTransport(endpoint, context.timeoutMs), context);
  const request = {
    path: endpoint.basePath,
    headers: REQUEST_HEADERS,
    body,
    maxBytes: MAX_XML_BYTES,
  };
  const reply = await client.ask({ method: "POST", ...request }, context.signal);
  if (reply.status !== 200) throw faultError({ operation, httpStatus: reply.status });
  return readEnvelope(await reply.body).content;
}

export async function serviceOf({ identity, endpoint }: Match, context: Context): Promise<Service> {
  const request = writeEnvelope({ action: GET, to: identity, replyTo: ANONYMOUS }, []);
  const metadata = await post(endpoint, "Get", request, context);
  const urls = all(metadata, "MetadataSection/Relationship/Hosted")
    .filter((hosted) => text(hosted, "Types")?.includes("ScannerServiceType"))
    .flatMap((hosted) => texts(hosted, "EndpointReference/Address"));
  const service = endpointAt(endpoint, urls);
  if (!service) {
    const advice = "check that WSD scanning is switched on in its settings";
    throw new ScanError("unsupported", `the device names no scan service; ${advice}`);
  }
  const [manufacturer, model] = ["Manufacturer", "ModelName"]
    .map((name) => printable(text(metadata, `MetadataSection/ThisModel/${name}`) ?? ""));
  return { id: idOf(identity), manufacturer, model, endpoint: service };
}

/** Asks one host, which works across routers and where multicast is shut out. */
export async function serviceAt(address: Address, context: Context): Promise<Service> {
  const endpoint = { ...address, basePath: DIRECTED_PROBE_PATH };
  const [match] = matchesIn(await post(endpoint, "Probe", writeProbe(), context), address);
  if (match) return await serviceOf(match, context);
  throw new ScanError(
    "unsupported",
    "the device does not say that it scans; give its service's whole URL",
  );
}
