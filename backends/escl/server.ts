/** Offers one device as an eSCL scanner over HTTP. It is not announced by DNS-SD. */

import { causeOf } from "../../base/errors.ts";
import { hasStatus, statusText } from "../../scan/status.ts";
import { DEFAULT_BASE_PATH } from "../driverless/address.ts";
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
import { capabilitiesDocument, JOBS_PATH, statusDocument } from "./server/documents.ts";
import { parseTicket } from "./ticket.ts";

const JOB_ROUTE = new RegExp(`^${JOBS_PATH}/([^/]+)/*(NextDocument)?$`);

async function createJob(scanner: ServedScanner, { url, body }: Question): Promise<Answer> {
  let order: Order;
  try {
    order = acceptOrder(scanner.offers, parseTicket(body));
  } catch (error) {
    return plain(hasStatus(error, "invalid") ? 409 : 400, causeOf(error));
  }
  const job = await scanner.startJob(order);
  if (!job) return plain(503, "another job is running");
  return { status: 201, headers: { Location: new URL(`${JOBS_PATH}/${job.id}`, url).href } };
}

async function nextDocument({ faults }: ServedScanner, job: Job): Promise<Answer | "drop"> {
  const mishap = await faults.mishap(job);
  if (mishap === "drop") return mishap;
  if (job.isScanning || mishap === "not-yet") return plain(503, "a page is being scanned");
  const document = mishap ? undefined : await job.nextDocument();
  if (document) return file(document, job.order.format);
  const endCode = faults.has("end-409") ? 409 : faults.has("end-500") ? 500 : 404;
  const code = job.state === "Completed" ? endCode : faults.has("cancelled") ? 410 : 404;
  return plain(code, "no more documents");
}

async function answer(scanner: ServedScanner, question: Question): Promise<Answer | "drop"> {
  const { offers, jobs, faults, options } = scanner, { method, url } = question;
  const route = `${method} ${url.pathname}`;
  if (faults.has("localhost") && method === "GET" && url.hostname !== "localhost") {
    return {
      status: 302,
      headers: { Location: `http://localhost:${url.port || 80}${url.pathname}` },
    };
  }
  if (route === "GET /eSCL/ScannerCapabilities") {
    return file(capabilitiesDocument(options.info, offers), "text/xml");
  }
  if (route === "GET /eSCL/ScannerStatus") {
    const hasFeeder = offers.some(({ kind }) => kind !== "platen");
    return file(statusDocument(jobs, hasFeeder, faults.isInUse), "text/xml");
  }
  if (route === `POST ${JOBS_PATH}`) return await createJob(scanner, question);
  const [, id, next] = JOB_ROUTE.exec(url.pathname) ?? [], job = jobs.find((job) => job.id === id);
  if (job && next && method === "GET") return await nextDocument(scanner, job);
  if (!job || next || method !== "DELETE") return plain(404, "not found");
  await job.end("Canceled");
  job.stop = undefined;
  return { status: 200 };
}

/** Resolves once the server is listening. */
export async function serveEscl(options: ServerOptions): Promise<Server> {
  const scanner = await ServedScanner.open(options);
  const failure = (error: unknown): Answer => {
    const status = scanner.report(error);
    return plain(status === "busy" ? 503 : 500, statusText(status));
  };
  return await scanner.serve(
    (question) => answer(scanner, question).catch(failure),
    DEFAULT_BASE_PATH,
  );
}
