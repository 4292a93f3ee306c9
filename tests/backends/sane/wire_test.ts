import assert from "node:assert/strict";
import fc from "fast-check";
import { hostLabel, parseDeviceId, parseNetConfig } from "../../../backends/net/hosts.ts";
import * as sane from "../../../backends/net/protocol.ts";
import { joined, WireError, WireReader } from "../../../backends/net/wire.ts";
import { openDevice } from "../../../backends/registry.ts";
import { sampleSwapper } from "../../../backends/sane/byte_order.ts";
import { descriptorsOf, slotsOf } from "../../../backends/sane/descriptor.ts";
import { ScanError } from "../../../scan/status.ts";

const SEEDED = { seed: 6566, numRuns: 200 };

function decode(codec, bytes, step = 7) {
  let at = 0;
  const read = (buffer) => {
    const piece = bytes.subarray(at, at += step);
    buffer.set(piece);
    return Promise.resolve(piece.length || null);
  };
  return new WireReader({ read }).message(codec);
}

const word = fc.integer();
const text = fc.string({ unit: "grapheme" }).filter((string) => !string.includes("\0"));
const plain = (fields) => fc.record(fields, { noNullPrototype: true });
const descriptor = plain({
  ...{ name: text, title: text, description: text },
  ...{ type: word, unit: word, size: word, capabilities: word },
  constraint: fc.oneof(
    fc.constant(undefined),
    plain({ min: word, max: word, step: word }),
    fc.array(word),
    fc.array(text),
  ),
});

Deno.test("descriptors survive the wire, however it is cut up", async () => {
  const codec = sane.GET_OPTION_DESCRIPTORS.reply;
  const survives = async (descriptors, step) =>
    assert.deepEqual(await decode(codec, joined(codec.write(descriptors)), step), descriptors);
  const property = fc.asyncProperty(
    fc.array(descriptor),
    fc.integer({ min: 1, max: 99 }),
    survives,
  );
  await fc.assert(property, { ...SEEDED, numRuns: 50 });
});

Deno.test("any bytes decode or are refused as a wire error", async () => {
  const codecs = Object.values(sane).flatMap(({ request, reply }) =>
    request ? [request, reply] : []
  );
  const words = fc.array(fc.oneof(fc.nat(4), fc.nat(4), word), { maxLength: 40, size: "max" });
  const holds = async (codec, values) => {
    const bytes = new Uint8Array(Int32Array.from(values).buffer).reverse();
    await decode(codec, bytes).catch((error) => assert(error instanceof WireError, error));
  };
  const property = fc.asyncProperty(fc.constantFrom(...codecs), words, holds);
  await fc.assert(property, { ...SEEDED, numRuns: 1000 });
});

Deno.test("samples are swapped wherever the pieces end, also in lines of odd length", () => {
  const pieces = fc.array(fc.uint8Array({ maxLength: 9 }));
  const holds = (pieces, bytesPerLine) => {
    const bytes = joined(pieces), swap = sampleSwapper({ format: "gray", depth: 16, bytesPerLine });
    const partner = (i) => {
      const column = i % bytesPerLine;
      return (column ^ 1) < bytesPerLine ? i - column + (column ^ 1) : i;
    };
    const want = [...bytes.keys()].map((i) => bytes[partner(i)]).filter((b) => b !== undefined);
    assert.deepEqual(pieces.flatMap((piece) => [...swap(piece)]), want);
  };
  fc.assert(fc.property(pieces, fc.integer({ min: 1, max: 8 }), holds), SEEDED);
});

Deno.test("options keep their meaning as descriptors", async () => {
  const device = await openDevice("test", { configFolders: [] });
  const descriptors = descriptorsOf(device.options);
  const options = Array.from(slotsOf(descriptors).values(), ({ option }) => option);
  const traits = ({ constraint: _, ...rest }) => rest;
  assert.deepEqual(options.map(traits), device.options.map(traits));
  assert.deepEqual(descriptorsOf(options), descriptors);
  await device.close();
});

Deno.test("a driver's nameless, repeated and oversized options are passed over", () => {
  const option = (name, more) => ({ name, type: 1, unit: 0, size: 4, capabilities: 5, ...more });
  const slots = slotsOf([
    option(""),
    option("gain", { capabilities: 37 }),
    option("gain", { constraint: [] }),
    option("gain"),
    option(""),
    option("table", { size: 2 ** 30 }),
    option("odd", { type: 9 }),
  ]);
  assert.deepEqual([...slots.keys()], ["gain"]);
  assert.equal(slots.get("gain").index, 2);
  assert.equal(slots.get("gain").option.constraint, undefined);
});

Deno.test("a device name splits into host, port and remote name", () => {
  const cases = {
    "host": ["host", 6566, ""],
    "host:test:0": ["host", 6566, "test:0"],
    "host:7000:epson2:net:10.0.0.2": ["host", 7000, "epson2:net:10.0.0.2"],
    "host:3com:0": ["host", 6566, "3com:0"],
    "[::1]:test": ["::1", 6566, "test"],
    "[fe80::1%eth0]:1": ["fe80::1%eth0", 1, ""],
  };
  for (const [id, [hostname, port, device]] of Object.entries(cases)) {
    assert.deepEqual(parseDeviceId(id), { host: { hostname, port }, device });
  }
  for (const id of ["", ":test", "[::1", "host:0:test", "host:65536"]) {
    assert.throws(() => parseDeviceId(id), ScanError);
  }
});

Deno.test("net.conf and the environment give each host once", () => {
  const lines = ["connect_timeout = 3", "one # upstairs", "::1", "two:7000", "what is this"];
  const config = parseNetConfig(lines, { hosts: "one:[::1]:three:7001:four" });
  assert.deepEqual(config.hosts.map(hostLabel), ["one", "[::1]", "two:7000", "three:7001", "four"]);
  assert.deepEqual([config.connectTimeoutMs, config.ignored], [3000, ["what is this"]]);
  assert.equal(parseNetConfig(lines, { timeout: "9" }).connectTimeoutMs, 9000);
});

Deno.test("every host that net.conf gives can be opened by its label", () => {
  const line = fc.string({ unit: fc.constantFrom(..."a1:[]. =%") });
  fc.assert(
    fc.property(fc.array(line), line, (lines, hosts) => {
      for (const host of parseNetConfig(lines, { hosts }).hosts) {
        assert.deepEqual(parseDeviceId(`${hostLabel(host)}:test:0`), { host, device: "test:0" });
      }
    }),
    { ...SEEDED, numRuns: 1000 },
  );
});
