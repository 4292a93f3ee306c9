/** A scripted WSD device on loopback, and documents for it. It shares no code with our server. */

export const w = (path, ...inner) =>
  path.split("/").reduceRight((text, name) => `<w:${name}>${text}</w:${name}>`, inner.join(""));

export const envelope = (body) =>
  '<s:Envelope xmlns:s="http://www.w3.org/2003/05/soap-envelope" xmlns:w="urn:any">' +
  `<s:Header/><s:Body>${body}</s:Body></s:Envelope>`;

export const fault = (code, status = 400) =>
  new Response(
    envelope(
      `<s:Fault><s:Code><s:Subcode><s:Value>w:${code}</s:Value></s:Subcode></s:Code></s:Fault>`,
    ),
    { status },
  );

/** By default 120 x 150 pixels at 300 dpi. */
export function side(prefix, { size = [400, 500], across = [100, 300], down = across } = {}) {
  const widths = w("Widths", ...across.map((dpi) => w("Width", dpi)));
  return w(`${prefix}Color/ColorEntry`, "RGB24") +
    w(`${prefix}Resolutions`, widths, w("Heights", ...down.map((dpi) => w("Height", dpi)))) +
    w(`${prefix}MaximumSize`, w("Width", size[0]), w("Height", size[1]));
}

export function configuration(
  sources = w("Platen", side("Platen")) + w("ADF/ADFFront", side("ADF")),
) {
  const formats = w(
    "DeviceSettings/FormatsSupported",
    w("FormatValue", "xps"),
    w("FormatValue", "png"),
  );
  return w("ScannerElements/ElementData/ScannerConfiguration", formats, sources);
}

export function probeMatches(uuid, url, types = "d:Device w:ScanDeviceType") {
  const identity = w("EndpointReference/Address", `urn:uuid:${uuid}`);
  return envelope(w("ProbeMatches/ProbeMatch", identity, w("Types", types), w("XAddrs", url)));
}

function metadata(port) {
  const hosted = (type, path) =>
    w(
      "Hosted",
      w("EndpointReference/Address", `http://wrong.invalid:${port}${path}`),
      w("Types", type),
    );
  return w(
    "Metadata",
    w("MetadataSection/ThisModel", w("Manufacturer", "Acme"), w("ModelName", "Acme Tray\n5")),
    w(
      "MetadataSection/Relationship",
      hosted("w:PrinterServiceType", "/print"),
      hosted("w:ScannerServiceType", "/scan/"),
    ),
  );
}

/** As the Xerox WorkCentre 3025 writes it, with no new line before a boundary. */
function multipart(picture) {
  const head = (type) => `--a b\r\nContent-Type: ${type}\r\n\r\n`;
  const parts = [head("application/xop+xml"), envelope(""), head("image/png"), picture, "--a b--"];
  return new Response(new Blob(parts), {
    headers: { "Content-Type": 'Multipart/Related; type="x"; boundary="a b"' },
  });
}

/** `orders` and `images` are the answers to CreateScanJob and RetrieveImage in turn. */
export function mockService(script = {}, hostname = "127.0.0.1") {
  const requests = [], reply = (body) => new Response(envelope(body));
  const server = Deno.serve({ hostname, port: 0, onListen() {} }, async (request) => {
    const text = await request.text(), path = new URL(request.url).pathname;
    const operation = /Action>[^<]*\/(\w+)</.exec(text)[1];
    requests.push({ operation, path, text });
    if (operation === "Probe") {
      return new Response(probeMatches("1", `http://wrong.invalid:${port}/device`));
    }
    if (operation === "Get") return reply(metadata(port));
    if (path !== "/scan/") return new Response("<html>", { status: 404 });
    const answer = (inner) => reply(w(`${operation}Response`, inner));
    if (text.includes(":ScannerConfiguration")) return answer(configuration());
    if (operation === "GetScannerElements") {
      const reasons = w("ScannerStateReasons/ScannerStateReason", script.reason ?? "None");
      return answer(
        w(
          "ScannerElements/ElementData/ScannerStatus",
          w("ScannerState", script.state ?? "Idle"),
          reasons,
        ),
      );
    }
    if (operation === "CreateScanJob") {
      return script.orders?.shift() ?? answer(w("JobId", 5) + w("JobToken", "secret"));
    }
    if (operation !== "RetrieveImage") return fault("ActionNotSupported");
    const image = script.images?.shift() ?? fault("ClientErrorNoImagesAvailable");
    return image instanceof Response ? image : multipart(image);
  });
  const { port } = server.addr;
  return {
    protocol: "wsd",
    port,
    url: `http://127.0.0.1:${port}/scan/`,
    script,
    requests,
    log: () => requests.map(({ operation }) => operation),
    [Symbol.asyncDispose]: () => server.shutdown(),
  };
}
