/** The server behind `platen serve`: puts the parts together, and takes them down in order. */

import type { DeviceOptions } from "../backends/registry.ts";
import { causeOf, PlatenError } from "../base/errors.ts";
import type { Script } from "../ocr/scripts.ts";
import { SavedSettings } from "../scan/saved_settings.ts";
import { within } from "../scan/waiting.ts";
import { assetAt } from "./assets.ts";
import { Scanners } from "./devices/scanners.ts";
import { Scans } from "./devices/scans.ts";
import { Admission } from "./http/admission.ts";
import { Events } from "./http/events.ts";
import { codeOf, failureResponse } from "./http/failures.ts";
import { type Access, Guard } from "./http/guard.ts";
import { callOf, findRoute, type Route } from "./http/route.ts";
import { allRoutes } from "./routes/all.ts";
import type { Limits } from "./routes/services.ts";
import { PageStore } from "./store/page_store.ts";
import { StateFolder } from "./store/state_folder.ts";
import { serveThreads } from "./threads/threads.ts";

export interface ServeOptions extends Access {
  readonly port: number;
  readonly stateFolder: string;
  /** The only devices to offer. Without any, those that can be found. */
  readonly devices: readonly string[];
  readonly deviceOptions: DeviceOptions;
  readonly limits: Limits;
  /** What to expect where a request does not say. By default, any script. */
  readonly scripts?: readonly Script[];
  /** Stops the server. */
  readonly signal: AbortSignal;
  onListen(url: string): void;
  /** Told of failures that are not a client's fault. */
  onFailure(error: unknown): void;
  onAnswer?(request: Request, response: Response, milliseconds: number): void;
}

const HEADERS = {
  "content-security-policy": "default-src 'none'; script-src 'self'; style-src 'self'; " +
    "img-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'none'; " +
    "frame-ancestors 'none'; require-trusted-types-for 'script'",
  "cross-origin-resource-policy": "same-origin",
  "x-content-type-options": "nosniff",
  "referrer-policy": "same-origin",
  "cache-control": "no-store",
};

/** How long requests in progress may take to finish when the server stops. */
const GRACE_MS = 5000;
/** Storing a scan is given up only if it is surely stuck. */
const IMAGING_TIMEOUT_MS = 600_000;

function answer(request: Request, guard: Guard, routes: readonly Route[]) {
  guard.checkSite(request);
  const url = new URL(request.url), { method } = request;
  const asset = method === "GET" || method === "HEAD" ? assetAt(url.pathname) : undefined;
  if (asset) return asset;
  const route = findRoute(routes, method, url);
  if (!route.open) guard.checkToken(request);
  return route.handle(callOf(route, request, url));
}

function listen(
  options: ServeOptions,
  guard: Guard,
  routes: readonly Route[],
): Deno.HttpServer<Deno.NetAddr> {
  const { hostname, port, onFailure, onAnswer } = options;
  try {
    return Deno.serve({ hostname, port, onListen() {} }, async (request) => {
      const start = performance.now();
      let response: Response;
      try {
        response = await answer(request, guard, routes);
      } catch (error) {
        if (codeOf(error) === 500) onFailure(error);
        response = failureResponse(error);
      }
      for (const [name, value] of Object.entries(HEADERS)) {
        if (!response.headers.has(name)) response.headers.set(name, value);
      }
      onAnswer?.(request, response, performance.now() - start);
      return response;
    });
  } catch (cause) {
    const advice = cause instanceof Deno.errors.AddrInUse ? "; --port chooses another" : "";
    const problem = `cannot listen on ${hostname} port ${port}: ${causeOf(cause)}${advice}`;
    throw new PlatenError(problem, 1, { cause });
  }
}

function aborted(signal: AbortSignal): Promise<unknown> {
  return new Promise((resolve) =>
    signal.aborted ? resolve(undefined) : signal.addEventListener("abort", resolve)
  );
}

/** Serves until the signal aborts. */
export async function serve(options: ServeOptions): Promise<void> {
  const { limits, scripts, signal, onFailure } = options, guard = new Guard(options);
  using state = new StateFolder(options.stateFolder);
  using reading = serveThreads({ threads: limits.jobs, timeoutMs: limits.timeoutMs });
  using imaging = serveThreads({ timeoutMs: IMAGING_TIMEOUT_MS });
  using events = new Events();
  using store = new PageStore({ state, reading, onChange: () => events.tell("pages"), onFailure });
  const scanners = new Scanners(options.devices, options.deviceOptions, state, {
    onChange: () => events.tell("devices"),
    onFailure,
  });
  const scans = new Scans(store, imaging, onFailure);
  const admission = new Admission(limits.jobs + limits.queue), settings = new SavedSettings();
  const services = { limits, guard, admission, reading, store, scanners, scans, settings };

  const server = listen(options, guard, allRoutes({ ...services, events, scripts }));
  const { hostname, port } = server.addr;
  options.onListen(`http://${hostname.includes(":") ? `[${hostname}]` : hostname}:${port}/`);
  await aborted(signal);

  events[Symbol.dispose]();
  await Promise.all([within(GRACE_MS, server.shutdown()).catch(() => {}), scans.cancelAll()]);
  await scanners.close();
}
