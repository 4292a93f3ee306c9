/** Offers one device as a WS-Scan service over HTTP. It does not answer probes. */

import { causeOf } from "../../base/errors.ts";
import { hasStatus, ScanError, statusText } from "../../scan/status.ts";
import { joinParts } from "../driverless/multipart.ts";
import type { Job } from "../driverless/server/job.ts";
import {
  type Answer,
  file,
  plain,
  type Question,
  type Server,
} from "../driverless/server/listener.ts";
import { acceptOrder, type Order } from "../driverless/server/offer.ts";
import { ServedScanner, type ServerOptions } from "../driverless/server/scanner.ts";
import { integer, localName, type Tag, text, texts, type XmlElement } from "../driverless/xml.ts";
import { jobElements, scannerElements } from "./server/elements.ts";
import { ANONYMOUS, NAMESPACES, readEnvelope, scanTags, SOAP_TYPE, writeEnvelope } from "./soap.ts";
import { parseTicket } from "./ticket.ts";

const PATH = "/WSD/ScanService";
const XOP = "http://www.w3.org/2004/08/xop/include";

/** One request, and the ways to answer it. */
class Call {
  readonly operation: string;

  constructor(readonly request: XmlElement, private readonly relatesTo?: string) {
    this.operation = localName(request).replace(/Request$/, "");
  }

  reply(content: readonly Tag[]): Answer {
    const name = `${this.operation}Response`;
    return file(
      this.#envelope(`${NAMESPACES.wscn}/${name}`, scanTags([[name, content]])),
      SOAP_TYPE,
    );
  }

  picture(bytes: Uint8Array, type: string): Answer {
    const { body } = this.reply([["ScanData", [["xop:Include", [], {
      "xmlns:xop": XOP,
      href: "cid:page",
    }]]]]);
    const boundary = crypto.randomUUID();
    const parts = [
      { head: `Content-Type: application/xop+xml; type="${SOAP_TYPE}"`, bytes: body! },
      { head: `Content-Type: ${type}\r\nContent-ID: <page>`, bytes },
    ];
    return file(
      joinParts(parts, boundary),
      `multipart/related; boundary=${boundary}; type="application/xop+xml"`,
    );
  }

  fault(code: string, reason: string): Answer {
    const isOurs = code.startsWith("Server");
    const fault: Tag = ["soap:Fault", [
      ["soap:Code", [
        ["soap:Value", isOurs ? "soap:Receiver" : "soap:Sender"],
        ["soap:Subcode", [["soap:Value", `wscn:${code}`]]],
      ]],
      ["soap:Reason", [["soap:Text", reason, { "xml:lang": "en" }]]],
    ]];
    return file(this.#envelope(`${NAMESPACES.wsa}/fault`, [fault]), SOAP_TYPE, isOurs ? 500 : 400);
  }

  #envelope(action: string, body: readonly Tag[]): Uint8Array {
    return writeEnvelope({ action, to: ANONYMOUS, relatesTo: this.relatesTo }, body);
  }
}

async function createJob(scanner: ServedScanner, call: Call): Promise<Answer> {
  let order: Order;
  try {
    // A wide bed is offered as a square one, so its length is taken as given.
    const offers = scanner.offers.map((offer) => ({
      ...offer,
      height: { ...offer.height, max: Math.max(offer.width.max, offer.height.max) },
    }));
    order = acceptOrder(offers, parseTicket(call.request));
  } catch (error) {
    if (!hasStatus(error, "invalid")) throw error;
    return call.fault("InvalidArgs", error.message);
  }
  const job = await scanner.startJob(order);
  if (!job) return call.fault("ServerErrorNotAcceptingJobs", "another job is running");
  return call.reply([["JobId", job.number], ["JobToken", job.id]]);
}

async function retrieveImage(
  { faults }: ServedScanner,
  job: Job,
  call: Call,
): Promise<Answer | "drop"> {
  if (text(call.request, "JobToken") !== job.id) {
    return call.fault("ClientErrorInvalidJobToken", "wrong token");
  }
  const mishap = await faults.mishap(job);
  if (mishap === "drop") return mishap;
  if (job.isScanning || mishap) {
    return call.fault("ServerErrorTemporaryError", "a page is being scanned");
  }
  const document = await job.nextDocument();
  if (document) return call.picture(document, job.order.format);
  return call.fault(
    job.state === "Canceled" ? "ClientErrorJobCancelled" : "ClientErrorNoImagesAvailable",
    "no more images",
  );
}

async function perform(scanner: ServedScanner, call: Call): Promise<Answer | "drop"> {
  const { operation, request } = call;
  if (operation === "GetScannerElements") {
    const names = texts(request, "RequestedElements/Name").map((name) => /\w*$/.exec(name)![0]);
    return call.reply([scannerElements(scanner, names)]);
  }
  if (operation === "CreateScanJob") return await createJob(scanner, call);
  if (!["RetrieveImage", "GetJobElements", "CancelJob"].includes(operation)) {
    return call.fault("ActionNotSupported", "there is no such operation");
  }
  const job = scanner.jobs.find(({ number }) => number === integer(request, "JobId"));
  if (!job) return call.fault("ClientErrorJobIdNotFound", "there is no such job");
  if (operation === "RetrieveImage") return await retrieveImage(scanner, job, call);
  if (operation === "GetJobElements") return call.reply([jobElements(job)]);
  await job.end("Canceled");
  job.stop = undefined;
  return call.reply([]);
}

async function answer(
  scanner: ServedScanner,
  { method, url, body }: Question,
): Promise<Answer | "drop"> {
  if (method !== "POST" || url.pathname !== PATH) return plain(404, "not found");
  let call: Call;
  try {
    const { id, content } = readEnvelope(body);
    if (!content) throw new ScanError("invalid", "the envelope is empty");
    call = new Call(content, id);
  } catch (error) {
    return plain(400, causeOf(error));
  }
  return await perform(scanner, call).catch((error) => {
    const status = scanner.report(error);
    return call.fault(
      status === "busy" ? "ServerErrorTemporaryError" : "ServerErrorInternalError",
      statusText(status),
    );
  });
}

/** Resolves once the server is listening. */
export async function serveWsd(options: ServerOptions): Promise<Server> {
  const scanner = await ServedScanner.open(options, { keepsLength: true });
  return await scanner.serve((question) => answer(scanner, question), PATH);
}
