/** These tests send multicast. discovery_test.ts runs them in an empty network namespace. */

import assert from "node:assert/strict";
import { createSocket } from "node:dgram";
import { serveSaned } from "../../../backends/net/server.ts";
import { listDevices, openDevice } from "../../../backends/registry.ts";
import { scanRaster } from "../../../scan/batch.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { picture, png } from "../escl/mock_scanner.ts";
import { mockService, probeMatches } from "../wsd/mock_service.ts";
import { announce } from "./namespace.ts";

const UUID = "0a1b2c3d-0000-4000-8000-00000000cafe";

/** Answers each probe that comes to this address with all of the packets. */
async function respond(address, packets) {
  const isIPv6 = address.includes(":"), socket = createSocket(isIPv6 ? "udp6" : "udp4");
  const probes = [];
  await new Promise((resolve) => socket.bind(3702, resolve));
  if (isIPv6) socket.addMembership("ff02::c", "::%near");
  else socket.addMembership("239.255.255.250", address);
  socket.on("message", (probe, from) => {
    probes.push(String(probe));
    const to = isIPv6 && !from.address.includes("%") ? `${from.address}%near` : from.address;
    for (const packet of packets) socket.send(packet, from.port, to, () => {});
  });
  return { probes, [Symbol.asyncDispose]: () => new Promise((resolve) => socket.close(resolve)) };
}

async function list(files) {
  using folder = scratchFolder();
  for (const name in files) folder.write(name, files[name]);
  const devices = await listDevices({ configFolders: [folder.path] });
  return devices.map(({ name, vendor, model }) => `${name}|${vendor}|${model}`);
}

const WITH_ESCL = { "dll.conf": "escl\n", "escl.conf": "usb off\n" };

Deno.test("a WSD scanner is listed, and opened by its name over IPv4 and IPv6", async () => {
  for (const address of ["192.0.2.1", "fe80::2"]) {
    await using _link = await announce(address, []);
    const size = { width: 120, height: 150 };
    await using mock = mockService({ images: [await png(1, size)] }, "::");
    const url = `http://wrong.invalid:${mock.port}/device`;
    const packets = [
      "<junk",
      probeMatches("2", url, "w:PrintDeviceType"),
      probeMatches(UUID.toUpperCase(), url),
    ];
    await using responder = await respond(address, packets);
    assert.deepEqual(await list(WITH_ESCL), [`wsd:uuid:${UUID}|Acme|Tray 5`]);
    assert.match(responder.probes[0], /discovery\/Probe<.*wsdp:Device/s);
    const device = await openDevice(`wsd:uuid:${UUID}`, { configFolders: [] });
    assert.deepEqual((await scanRaster(device)).data, picture(1, size).data);
    await device.close();
  }
});

Deno.test("a scanner that speaks both is listed once, and none with discovery off", async () => {
  const service = { type: "_uscan", name: "Glass", port: 80, txt: { ty: "Acme Glass", UUID: "1" } };
  await using _link = await announce("192.0.2.3", [service]);
  await using mock = mockService({}, "::");
  await using responder = await respond("192.0.2.3", [
    probeMatches(UUID, `http://a:${mock.port}/`),
  ]);
  assert.deepEqual(
    await list({ "dll.conf": "escl\nwsd\nnet\n", "escl.conf": "usb off\ndiscovery off\n" }),
    [],
  );
  assert.deepEqual(responder.probes, []);
  assert.deepEqual(await list(WITH_ESCL), ["escl:uuid:1|Acme|Glass"]);
  assert.deepEqual(await list({ "dll.conf": "wsd\n" }), [`wsd:uuid:${UUID}|Acme|Tray 5`]);
});

Deno.test("a saned that announces itself is listed, once", async () => {
  await using _link = await announce("192.0.2.4", [{
    type: "_sane-port",
    name: "saned",
    port: 6566,
    txt: {},
  }]);
  const stop = new AbortController(), info = { name: "test:0", vendor: "A", model: "B", type: "C" };
  const server = serveSaned({
    hostname: "192.0.2.4",
    port: 6566,
    info,
    timeoutMs: 60_000,
    signal: stop.signal,
  });
  for (const known of ["", "192.0.2.4\n"]) {
    assert.deepEqual(await list({ "dll.conf": "net\n", "net.conf": known }), [
      "net:192.0.2.4:test:0|A|B",
    ]);
  }
  stop.abort();
  await server.finished;
});
