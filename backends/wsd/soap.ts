/** The envelopes that every message of WSD comes in. */

import { ScanError } from "../../scan/status.ts";
import {
  all,
  children,
  readDocument,
  type Tag,
  text,
  writeXml,
  type XmlElement,
} from "../driverless/xml.ts";

/** By the prefixes that Windows uses, since some firmware compares those. */
export const NAMESPACES = {
  soap: "http://www.w3.org/2003/05/soap-envelope",
  wsa: "http://schemas.xmlsoap.org/ws/2004/08/addressing",
  wsd: "http://schemas.xmlsoap.org/ws/2005/04/discovery",
  wsdp: "http://schemas.xmlsoap.org/ws/2006/02/devprof",
  wscn: "http://schemas.microsoft.com/windows/2006/08/wdp/scan",
} as const;

export const ANONYMOUS = `${NAMESPACES.wsa}/role/anonymous`;
export const SOAP_TYPE = "application/soap+xml";

/** The HTTP headers of a request. */
export const REQUEST_HEADERS = {
  "Content-Type": SOAP_TYPE,
  "User-Agent": "WSDAPI",
  "Cache-Control": "no-cache",
  "Pragma": "no-cache",
} as const;

export interface Header {
  readonly action: string;
  readonly to: string;
  readonly replyTo?: string;
  /** The id of the message that this one answers. */
  readonly relatesTo?: string;
}

export function writeEnvelope(header: Header, body: readonly Tag[]): Uint8Array<ArrayBuffer> {
  const declared = Object.entries(NAMESPACES).map(([prefix, uri]) => [`xmlns:${prefix}`, uri]);
  return writeXml(["soap:Envelope", [
    ["soap:Header", [
      ["wsa:MessageID", `urn:uuid:${crypto.randomUUID()}`],
      ["wsa:To", header.to],
      ["wsa:ReplyTo", header.replyTo && [["wsa:Address", header.replyTo]]],
      ["wsa:Action", header.action],
      ["wsa:RelatesTo", header.relatesTo],
    ]],
    ["soap:Body", body],
  ], Object.fromEntries(declared)]);
}

/** Elements of the scan service, by their local names. */
export function scanTags(tags: readonly Tag[]): Tag[] {
  return tags.map(([name, content, attributes]) => [
    name.includes(":") ? name : `wscn:${name}`,
    typeof content === "object" ? scanTags(content) : content,
    attributes,
  ]);
}

export interface Message {
  readonly id?: string;
  /** The one element of its body, if it has any. */
  readonly content?: XmlElement;
  /** If it is a fault: the code without its prefix, and the words that came with it. */
  readonly fault?: { readonly code: string; readonly reason?: string };
}

export function readEnvelope(bytes: Uint8Array): Message {
  const root = readDocument(bytes, "Envelope"), [body] = all(root, "Body");
  if (!body) throw new ScanError("io-error", "the envelope has no body");
  const [fault] = all(body, "Fault");
  // The last of each is SOAP 1.1's.
  const code = text(fault, "Code/Subcode/Value") ?? text(fault, "Code/Value") ??
    text(fault, "faultcode");
  const reason = text(fault, "Reason/Text") ?? text(fault, "faultstring");
  return {
    id: text(root, "Header/MessageID"),
    content: children(body)[0],
    fault: fault && { code: /\w*$/.exec(code ?? "")![0] || "Fault", reason },
  };
}
