/** A scripted eSCL scanner on loopback, and documents for it. It shares no code with our server. */

import { openScanner } from "../../../backends/driverless/device.ts";
import { parseAddress } from "../../../backends/driverless/address.ts";
import { NetworkTransport } from "../../../backends/driverless/network.ts";
import { Scanner } from "../../../backends/escl/scanner.ts";
import { encodeImage } from "../../../image/encode.ts";
import { createRaster } from "../../../image/raster.ts";
import { scanPages } from "../../../job/feeder/feed.ts";
import { pageToRaster } from "../../../scan/page_output.ts";
import { scratchFolder } from "../../support/scratch.ts";

const NAMESPACES = 'xmlns:scan="http://schemas.hp.com/imaging/escl/2011/05/03" ' +
  'xmlns:pwg="http://www.pwg.org/schemas/2010/12/sm"';

export const tag = (name, ...content) => `<${name}>${content.flat().join("")}</${name}>`;
export const xml = (root, ...content) =>
  `<?xml version="1.0"?>\n<scan:${root} ${NAMESPACES}>${content.join("\n")}</scan:${root}>`;

export const range = (name, min, max, step = 1, more = "") =>
  tag(name, tag("scan:Min", min), tag("scan:Max", max), tag("scan:Step", step), more);

export function discrete(...resolutions) {
  const pairs = resolutions.map((one) => Array.isArray(one) ? one : [one, one]).map(([x, y]) =>
    tag("scan:DiscreteResolution", tag("scan:XResolution", x), tag("scan:YResolution", y))
  );
  return tag("scan:DiscreteResolutions", pairs);
}

export function profile({
  modes = ["BlackAndWhite1", "Grayscale8", "RGB24"],
  formats = ["application/pdf", "image/jpeg", "image/png"],
  ext = true,
  resolutions = discrete(100, 300, 600),
} = {}) {
  return tag(
    "scan:SettingProfile",
    tag("scan:ColorModes", modes.map((mode) => tag("scan:ColorMode", mode))),
    tag(
      "scan:DocumentFormats",
      formats.map((format) => tag("pwg:DocumentFormat", format)),
      ext ? formats.map((format) => tag("scan:DocumentFormatExt", format)) : [],
    ),
    tag("scan:SupportedResolutions", resolutions),
  );
}

/** By default a bed of 120 x 90 pixels at 300 dpi. */
export function input({ min = 1, width = 120, height = 90, profiles = profile(), more = "" } = {}) {
  const limits = { MinWidth: min, MaxWidth: width, MinHeight: min, MaxHeight: height };
  return Object.entries(limits).map(([name, value]) => tag(`scan:${name}`, value)).join("") +
    tag("scan:SettingProfiles", profiles) + more;
}

export function capabilities(
  { model = "Acme Glass 9", platen = input(), simplex = input(), duplex = input(), more = "" } = {},
) {
  const feeder = (simplex ? tag("scan:AdfSimplexInputCaps", simplex) : "") +
    (duplex ? tag("scan:AdfDuplexInputCaps", duplex) : "");
  return xml(
    "ScannerCapabilities",
    tag("pwg:Version", "2.6"),
    tag("pwg:MakeAndModel", model),
    platen ? tag("scan:Platen", tag("scan:PlatenInputCaps", platen)) : "",
    feeder && tag("scan:Adf", feeder),
    more,
  );
}

/** A picture that differs from pixel to pixel and from seed to seed, and has no white. */
export function picture(seed = 0, { width = 120, height = 90, channels = 3 } = {}) {
  const raster = createRaster({ width, height, channels, depth: 8 });
  raster.data.forEach((_, i) => raster.data[i] = (Math.imul(i + seed, 2654435761) >>> 9) % 251);
  return raster;
}

export const png = (seed, format) => encodeImage(picture(seed, format), "png");

/**
 * `posts` and `documents` are the answers to ScanJobs and NextDocument in turn: a status, bytes, or
 * a function that makes a Response. After them come 201 and 404. `job` has the elements of the
 * job in the status. The script may be changed later.
 */
export function mockScanner(script = {}, listen = {}) {
  const requests = [], tickets = [], stopped = Promise.withResolvers();
  const play = (answer, usual) => {
    if (typeof answer === "function") return answer(stopped.promise);
    return answer instanceof Uint8Array
      ? new Response(answer, { headers: { "Content-Type": "image/png" } })
      : new Response("no", { status: answer ?? usual });
  };
  const server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {}, ...listen },
    async (request) => {
      const { method } = request, path = new URL(request.url).pathname;
      const headers = Object.fromEntries(request.headers);
      requests.push({ method, path, headers, at: performance.now() });
      const special = script.intercept?.(path);
      if (special) return special;
      if (path.endsWith("/ScannerCapabilities")) {
        return new Response(script.capabilities ?? capabilities(), { headers: script.headers });
      }
      if (path.endsWith("/ScannerStatus")) {
        const adf = script.adf ? tag("scan:AdfState", `ScannerAdf${script.adf}`) : "";
        const facts = Object.entries(script.job ?? {}).map(([k, v]) => tag(`pwg:${k}`, v));
        const ours = tag("scan:JobInfo", facts, tag("pwg:JobUri", "/eSCL/ScanJobs/7"));
        const other = tag("scan:JobInfo", tag("pwg:JobUri", "/17"), tag("pwg:JobState", "Aborted"));
        const jobs = script.job ? tag("scan:Jobs", other, ours) : "";
        const state = tag("pwg:State", script.state ?? "Idle");
        return new Response(xml("ScannerStatus", state, adf, jobs));
      }
      if (method === "DELETE") return new Response();
      if (method === "GET") return play(script.documents?.shift(), 404);
      tickets.push(await request.text());
      if (script.posts?.length) return play(script.posts.shift());
      const location = script.location ?? "/eSCL/ScanJobs/7";
      return new Response(null, { status: 201, headers: { Location: location } });
    },
  );
  const { port } = server.addr;
  return {
    script,
    requests,
    tickets,
    port,
    url: `${listen.cert ? "https" : "http"}://127.0.0.1:${port}/eSCL`,
    /** The requests so far, such as `GET NextDocument`. */
    log: () => requests.map(({ method, path }) => `${method} ${path.split("/").at(-1)}`),
    async [Symbol.asyncDispose]() {
      stopped.resolve();
      await server.shutdown();
    },
  };
}

/** An answer that does not come until the mock stops. */
export const silence = (stopped) => stopped.then(() => new Response());

/** Opens a scanner with these settings, and with next to no wait between retries. */
export async function connect({ url }, settings = {}, { timeoutMs = 10_000, warn } = {}) {
  const address = parseAddress(url), transport = new NetworkTransport(address, timeoutMs);
  const scanner = new Scanner(transport, { ...address, timeoutMs, retryMs: 1, debug() {}, warn });
  const device = await openScanner("escl:mock", scanner, new AbortController().signal);
  for (const [name, value] of Object.entries(settings)) await device.set(name, value);
  return Object.assign(device, { [Symbol.asyncDispose]: () => device.close() });
}

export async function scanStack(device) {
  const pages = [];
  for await (const page of scanPages(device)) pages.push((await pageToRaster(page)).data);
  return pages;
}

/** A configuration for sane-airscan and for platen in which neither looks at the network. */
export function quietFolder(conf = "usb off\n") {
  const folder = scratchFolder();
  folder.write("airscan/dll.conf", "airscan\n");
  folder.write("airscan/airscan.conf", "[options]\ndiscovery = disable\nws-discovery = off\n");
  folder.write("platen/dll.conf", "escl\n");
  folder.write("platen/escl.conf", `discovery off\n${conf}`);
  const noBus = { DBUS_SYSTEM_BUS_ADDRESS: `unix:path=${folder.join("none")}`, LC_ALL: "C" };
  return Object.assign(folder, {
    airscan: { env: { SANE_CONFIG_DIR: folder.join("airscan"), ...noBus } },
    platen: { env: { SANE_CONFIG_DIR: folder.join("platen") } },
  });
}
