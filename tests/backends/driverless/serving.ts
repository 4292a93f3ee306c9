/** A stack of pictures, served in either protocol, and a client that does not wait between tries. */

import { parseAddress } from "../../../backends/driverless/address.ts";
import { openScanner } from "../../../backends/driverless/device.ts";
import { NetworkTransport } from "../../../backends/driverless/network.ts";
import { parseFaults } from "../../../backends/driverless/server/fault_names.ts";
import { traced } from "../../../backends/driverless/traced.ts";
import { Scanner as EsclScanner } from "../../../backends/escl/scanner.ts";
import { serveEscl } from "../../../backends/escl/server.ts";
import { openDevice } from "../../../backends/registry.ts";
import { Scanner as WsdScanner } from "../../../backends/wsd/scanner.ts";
import { serveWsd } from "../../../backends/wsd/server.ts";
import { encodeImage } from "../../../image/encode.ts";
import { createRaster } from "../../../image/raster.ts";
import { scanPages } from "../../../job/feeder/feed.ts";
import { pageToRaster } from "../../../scan/page_output.ts";
import { quietFolder } from "../escl/mock_scanner.ts";

export const PROTOCOLS = ["escl", "wsd"];

/** An upright sheet of one shade, which JPEG keeps. */
export function sheet(number, { width = 120, height = 160 } = {}) {
  const raster = createRaster({ width, height, channels: 3, depth: 8 });
  return raster.data.fill(50 * number), raster;
}

export async function serving(protocol, { faults, settings = {}, page = sheet } = {}) {
  const folder = quietFolder(), stop = new AbortController();
  for (const n of [1, 2, 3]) folder.write(`stack/${n}.png`, await encodeImage(page(n), "png"));
  const { url, finished } = await (protocol === "wsd" ? serveWsd : serveEscl)({
    async openDevice() {
      const device = await openDevice(`file:${folder.join("stack")}`, { configFolders: [] });
      for (const [name, value] of Object.entries(settings)) await device.set(name, value);
      return device;
    },
    info: { vendor: "Acme", model: "Glass" },
    faults: faults && parseFaults(faults),
    port: 0,
    signal: stop.signal,
  });
  return {
    protocol,
    url,
    folder,
    async [Symbol.asyncDispose]() {
      stop.abort();
      await finished;
      folder[Symbol.dispose]();
    },
  };
}

export async function connect({ protocol, url }, settings = {}, { trace } = {}) {
  const address = parseAddress(url), timeoutMs = 60_000;
  const network = new NetworkTransport(address, timeoutMs);
  const transport = await traced(network, protocol, address.basePath, { trace });
  const options = { ...address, url: new URL(url), timeoutMs, retryMs: 10, debug() {} };
  const scanner = new (protocol === "wsd" ? WsdScanner : EsclScanner)(transport, options);
  const device = await openScanner(protocol, scanner, new AbortController().signal);
  for (const [name, value] of Object.entries(settings)) await device.set(name, value);
  return Object.assign(device, { [Symbol.asyncDispose]: () => device.close() });
}

/** The pages that came, and the failure that ended them, if any. */
export async function takeStack(scanner, settings = { source: "ADF" }, options = {}) {
  await using device = await connect(scanner, settings, options);
  const pages = [], warnings = [], onWarning = (message) => warnings.push(message);
  try {
    for await (const page of scanPages(device, { onWarning })) pages.push(await pageToRaster(page));
    return { pages, warnings };
  } catch (error) {
    return { pages, warnings, error };
  }
}
