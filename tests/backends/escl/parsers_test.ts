import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { decode, encode } from "dns-packet";
import fc from "fast-check";
import { parseAddress } from "../../../backends/driverless/address.ts";
import { Directory } from "../../../backends/discovery/directory.ts";
import { scannersIn, SERVICE_TYPES } from "../../../backends/escl/announcements.ts";
import { COLOR_MODES } from "../../../backends/driverless/capabilities.ts";
import { parseCapabilities } from "../../../backends/escl/capabilities.ts";
import { parseSettings } from "../../../backends/escl/config.ts";
import { decodeResponse, encodeQuery } from "../../../backends/discovery/dns.ts";
import { ReplyReader } from "../../../backends/driverless/http.ts";
import { Scanner } from "../../../backends/escl/scanner.ts";
import { parseStatus } from "../../../backends/escl/status.ts";
import { parseTicket, writeTicket } from "../../../backends/escl/ticket.ts";
import { ScanError } from "../../../scan/status.ts";
import { capabilities, discrete, input, profile, range, tag, xml } from "./mock_scanner.ts";

const RUNS = { seed: 4, numRuns: 300 };
const bytesOf = (text) => new TextEncoder().encode(text);
const onlyScanErrors = (error) => assert.ok(error instanceof ScanError, error);

/** The bytes with a few of them changed, and perhaps cut short. */
function damaged(bytes) {
  const edits = fc.array(fc.tuple(fc.nat(bytes.length - 1), fc.nat(255)), { maxLength: 4 });
  return fc.tuple(edits, fc.option(fc.nat(bytes.length), { freq: 2 })).map(([edits, end]) => {
    const copy = Uint8Array.from(bytes);
    for (const [at, value] of edits) copy[at] = value;
    return copy.subarray(0, end ?? copy.length);
  });
}

async function readReply(bytes, { pieceLength = Infinity, maxBytes = 1000, closes = true } = {}) {
  const reader = new ReplyReader(() => {
    assert.ok(closes || bytes.length > 0, "read past the end of the reply");
    const piece = bytes.subarray(0, pieceLength);
    bytes = bytes.subarray(piece.length);
    return Promise.resolve(piece.length ? piece : null);
  }, closes);
  const head = await reader.head();
  return {
    ...head,
    body: new TextDecoder().decode(await reader.body(head, maxBytes)),
    left: bytes,
  };
}

Deno.test("an HTTP reply is read to its very end and no further, however it is cut up", () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(fc.string({ minLength: 1 })),
      fc.boolean(),
      fc.integer({ min: 1, max: 40 }),
      async (chunks, isChunked, pieceLength) => {
        const body = chunks.join("");
        const framed = chunks.map((chunk) => `${chunk.length.toString(16)};x=y\r\n${chunk}\r\n`);
        const rest = isChunked
          ? `Transfer-Encoding: Chunked\r\n\r\n${framed.join("")}0\r\nTrailer: 1\r\n\r\n`
          : `CONTENT-LENGTH:${body.length}\n\n${body}`;
        const bytes = bytesOf(`HTTP/1.1 100 Continue\r\n\r\nHTTP/1.1 200 OK\r\n${rest}`);
        const reply = await readReply(bytes, { pieceLength, closes: false });
        assert.deepEqual([reply.status, reply.body, reply.left.length], [200, body, 0]);
      },
    ),
    RUNS,
  ));

Deno.test("a reply with no length ends at the close, or at once where there is no close", async () => {
  assert.equal((await readReply(bytesOf("HTTP/1.0 200 OK\r\n\r\nabc"))).body, "abc");
  assert.equal((await readReply(bytesOf("HTTP/1.1 201 OK\r\n\r\n"), { closes: false })).body, "");
});

Deno.test("bad and oversized HTTP replies are named", async () => {
  const ok = "HTTP/1.1 200 OK\r\n";
  const cases = [
    ["SSH-2.0\r\n", /not HTTP/],
    [`${ok}Content-Length: 9\r\n\r\nabc`, /cut short/],
    [`${ok}Content-Length: -1\r\n\r\n`, /not a number/],
    [`${ok}Content-Length: 99999999999\r\n\r\n`, /over the limit of 1000 bytes/],
    [`${ok}Transfer-Encoding: chunked\r\n\r\nffffffffff\r\n`, /over the limit/],
    [`${ok}\r\n${"x".repeat(1001)}`, /over the limit/],
    [ok + "A: b\r\n".repeat(20000), /too long a header/],
  ];
  for (const [text, message] of cases) await assert.rejects(readReply(bytesOf(text)), message);
  const sound = bytesOf(`${ok}Transfer-Encoding: chunked\r\n\r\n3\r\nabc\r\n0\r\n\r\n`);
  const survives = (bytes) => readReply(bytes).then(() => {}, onlyScanErrors);
  await fc.assert(fc.asyncProperty(damaged(sound), survives), RUNS);
});

Deno.test("a ticket reads as it was written", () => {
  const size = fc.nat(100_000);
  const tickets = fc.record({
    source: fc.constantFrom("platen", "simplex", "duplex"),
    region: fc.record({ x: size, y: size, width: size, height: size }),
    colorMode: fc.constantFrom(...Object.keys(COLOR_MODES)),
    format: fc.string().map((text) => `a${text}z`),
    dpi: size,
  });
  const roundTrip = (ticket, ext) =>
    assert.deepEqual(parseTicket(writeTicket(ticket, ext)), structuredClone(ticket));
  fc.assert(fc.property(tickets, fc.boolean(), roundTrip), RUNS);
});

Deno.test("damaged XML is read or refused, never a crash", () => {
  const ticket = { source: "duplex", region: { x: 1, y: 2, width: 3, height: 4 }, dpi: 5 };
  const samples = [
    [parseCapabilities, bytesOf(capabilities())],
    [parseStatus, bytesOf(xml("ScannerStatus", tag("pwg:State", "Idle")))],
    [parseTicket, writeTicket({ ...ticket, colorMode: "RGB24", format: "image/png" }, true)],
  ];
  for (const [parse, bytes] of samples) {
    const survives = (bytes) => {
      try {
        parse(bytes);
      } catch (error) {
        onlyScanErrors(error);
      }
    };
    fc.assert(fc.property(damaged(bytes), survives), RUNS);
    assert.throws(() => parse(bytesOf("<a>".repeat(100_000))), ScanError);
    assert.throws(() => parse(bytesOf("<html/>")), /the document is <html>/);
  }
});

Deno.test("XML is read by path, despite prefixes, padding and bare ampersands", () => {
  const vendor = tag("v:Block", tag("pwg:State", "disabled"));
  const status = xml("ScannerStatus", vendor, "<!-- note -->", tag("State", " Idle "));
  assert.equal(parseStatus(bytesOf(`\n${status}\0\0`)).state, "Idle");
  assert.equal(parseCapabilities(bytesOf(capabilities({ model: "A&B &amp; C" }))).model, "A&B & C");
});

Deno.test("a profile may be shared by name, and a source that cannot be used is left out", () => {
  const named = profile({ modes: ["RGB24"] }).replace(">", ' name="p1">');
  const document = capabilities({
    platen: input({ profiles: '<scan:SettingProfile ref="p1"/>' }),
    simplex: input({ width: 0 }),
    duplex: input({ profiles: profile({ modes: ["scan:AutoColorDetection"] }) }),
    more: tag("scan:SettingProfiles", named),
  });
  const { sources } = parseCapabilities(bytesOf(document));
  assert.deepEqual(sources.map((s) => [s.kind, [...s.colorModes.keys()]]), [["platen", ["RGB24"]]]);
});

Deno.test("each colour mode has the resolutions of its own profiles", () => {
  const axes = [range("scan:XResolutionRange", 50, 1200), range("scan:YResolutionRange", 75, 600)];
  const profiles = profile({ modes: ["RGB24"], resolutions: discrete(300, 100) }) +
    profile({ modes: ["Grayscale8"], resolutions: tag("scan:ResolutionRange", axes) });
  const { sources } = parseCapabilities(bytesOf(capabilities({ platen: input({ profiles }) })));
  assert.deepEqual(Object.fromEntries(sources[0].colorModes), {
    RGB24: [100, 300],
    Grayscale8: { min: 75, max: 600, step: 1 },
  });
});

Deno.test("quirk: Epson gets the port in Host, even the default one", async () => {
  for (const [model, host] of [["EPSON ET-1", "printer:80"], ["Acme", undefined]]) {
    const body = Promise.resolve(bytesOf(capabilities({ model }))), sent = [];
    const send = (
      { headers },
    ) => (sent.push(headers.Host), { status: 200, headers: new Map(), body });
    const scanner = new Scanner({ host: "printer", port: 80, send }, { basePath: "", debug() {} });
    await scanner.identify();
    await scanner.send({ method: "POST", path: "/ScanJobs" });
    assert.equal(sent[1], host);
  }
});

Deno.test("URLs get their default port and path, and keep an IPv6 zone", () => {
  const cases = {
    "http://printer": [false, "printer", 80, "/eSCL", "system"],
    "http://printer:81/": [false, "printer", 81, "", "system"],
    "https://printer/a/b/#insecure": [true, "printer", 443, "/a/b", "any"],
    "http://[fe80::1%25eth0]:8/eSCL": [false, "fe80::1%eth0", 8, "/eSCL", "system"],
    [`https://p#sha256=${"AB:".repeat(31)}AB`]: [true, "p", 443, "/eSCL", {
      sha256: "ab".repeat(32),
    }],
  };
  for (const url in cases) assert.deepEqual(Object.values(parseAddress(url)), cases[url]);
  for (const url of ["printer", "ftp://p", "http://", "http://u:p@p", "https://p#sha256=12"]) {
    assert.throws(() => parseAddress(url), { status: "invalid" }, url);
  }
});

Deno.test("escl.conf takes both of SANE's forms, and names the lines that it passes over", () => {
  const { scanners, discovery, usb, problems } = parseSettings([
    "; a comment",
    'device https://a:443 "Model One" "hack=localhost"',
    "device unix:/run/x:http://b",
    "pdfblacklist X",
    ...["[device]", "model Model Two", "type https", "ip fd00::1", "port 88"],
    "discovery no",
    "colour blue",
  ]);
  assert.deepEqual(scanners.map(({ url, model, quirks }) => [url, model, quirks]), [
    ["https://a:443", "Model One", { localhostOnPost: true }],
    ["https://[fd00::1]:88", "Model Two", {}],
  ]);
  assert.deepEqual([discovery, usb], [false, true]);
  assert.match(problems.join("\n"), /^"unix:.*\ndiscovery takes on or off.*\n"colour blue"/);
});

const INSTANCE = "Tom's Scanner._uscan._tcp.local";
const RECORDS = [
  { type: "PTR", name: "_uscan._tcp.local", data: INSTANCE },
  { type: "SRV", name: INSTANCE, data: { target: "Box.local", port: 8080 } },
  { type: "TXT", name: INSTANCE, data: ["RS=/scan/", "ty=Two\nLines"] },
  { type: "A", name: "box.local", data: "192.0.2.7" },
].map((record) => ({ ...record, ttl: 120 }));
const response = (answers) => encode({ type: "response", answers });

function takeIn(directory, packet, sender) {
  for (const record of decodeResponse(packet)) directory.add(record, sender);
}

Deno.test("DNS packets agree with dns-packet's", () => {
  const name = fc.domain().filter((domain) => domain.length < 200);
  const record = (type, data) => fc.record({ name, ttl: fc.nat(), type: fc.constant(type), data });
  const records = fc.array(fc.oneof(
    record("A", fc.ipV4()),
    record("AAAA", fc.constantFrom("fe80::1", "2001:db8:1:2:3:4:5:ff")),
    record("PTR", name),
    record("TXT", fc.array(fc.string())),
    record("SRV", fc.record({ target: name, port: fc.nat(65535) })),
  ));
  const agree = (records) => {
    const expected = structuredClone(records),
      asked = records.map(({ name, type }) => ({ name, type }));
    const answers = [{ type: "HINFO", name: "x", data: { cpu: "a", os: "b" } }];
    const packet = encode({ type: "response", questions: asked, answers, additionals: records });
    assert.deepEqual(decodeResponse(packet), expected);
    const { questions } = decode(Buffer.from(encodeQuery(1, asked)));
    assert.deepEqual(questions, asked.map((question) => ({ ...question, class: "IN" })));
  };
  fc.assert(fc.property(records, agree), { ...RUNS, numRuns: 50 });
});

Deno.test("a dot stays within its label, and a name that points at itself ends the packet", () => {
  const pointerTo = (offset) => `c0${offset}000c0001000000090002c00c`;
  const packet = Uint8Array.fromHex(
    `000084000001000200000000` + `03612e62016300000c0001` + pointerTo("0c") + pointerTo("25"),
  );
  const records = decodeResponse(packet);
  assert.deepEqual(records, [{ name: "a\\.b.c", ttl: 9, type: "PTR", data: "a\\.b.c" }]);
  assert.deepEqual(encodeQuery(0, records).subarray(12), packet.subarray(12, 23));
});

Deno.test("DNS-SD asks for what an announcement leaves out, and heeds a goodbye", () => {
  const directory = new Directory(SERVICE_TYPES);
  const asked = RECORDS.map((record) => {
    assert.deepEqual(scannersIn(directory.services()), []);
    takeIn(directory, response([record]), "192.0.2.7");
    return directory.questions().slice(2).map(({ type }) => type).join();
  });
  assert.deepEqual(asked, ["TXT,SRV", "TXT,A,AAAA", "A,AAAA", ""]);
  takeIn(directory, response([{ ...RECORDS[3], data: "127.0.0.1" }]), "192.0.2.7");
  const [{ id, facts, addresses }] = scannersIn(directory.services());
  assert.deepEqual([id, facts.get("ty")], ["name:Tom%27s%20Scanner", "Two Lines"]);
  assert.deepEqual(addresses.map((a) => `${a.hostname}:${a.port}${a.basePath}`), [
    "192.0.2.7:8080/scan",
  ]);
  takeIn(directory, response([{ ...RECORDS[0], ttl: 0 }]), "192.0.2.7");
  assert.deepEqual(scannersIn(directory.services()), []);
});

Deno.test("damaged DNS packets give only names that are safe to print and ask about", () => {
  const survives = (packet) => {
    const directory = new Directory(SERVICE_TYPES);
    takeIn(directory, packet, "192.0.2.7");
    encodeQuery(0, directory.questions());
    for (const { id } of scannersIn(directory.services())) {
      assert.match(id, /^(name|uuid):[!-&(-~]+$/);
    }
  };
  fc.assert(fc.property(damaged(response(RECORDS)), survives), { ...RUNS, numRuns: 2000 });
});
