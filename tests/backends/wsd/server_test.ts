import assert from "node:assert/strict";
import { decodeImage } from "../../../image/decode.ts";
import { checkDevice } from "../../../scan/conformance.ts";
import { runPeer } from "../../support/process.ts";
import { connect, serving, takeStack } from "../driverless/serving.ts";
import { picture } from "../escl/mock_scanner.ts";

const page = (number) => picture(number, { width: 120, height: 150 });

function airscan({ url, folder }, ...args) {
  return runPeer(
    "sane-utils",
    "scanimage",
    ["-d", `airscan:wsd:Served:${url}`, ...args],
    folder.airscan,
  );
}

Deno.test("sane-airscan scans the glass, the feeder and both sides exactly", async () => {
  await using server = await serving("wsd", { page });
  const glass = await airscan(server);
  assert.equal(glass.status, 0, glass.stderr);
  assert.deepEqual((await decodeImage(glass.bytes)).data, page(1).data);
  for (const [source, count] of [["ADF", 3], ["ADF Duplex", 4]]) {
    const { status, stderr } = await airscan(
      server,
      "--source",
      source,
      `--batch=${server.folder.join("%d")}`,
    );
    assert.equal(status, 0, stderr);
    assert.match(stderr, new RegExp(`${count} pages scanned`));
    assert.deepEqual(
      (await decodeImage(Deno.readFileSync(server.folder.join("3")))).data,
      page(3).data,
    );
  }
});

Deno.test("sane-airscan learns of a jam", async () => {
  await using server = await serving("wsd", { settings: { "jam-at": 1 } });
  assert.equal((await airscan(server, "--source", "ADF")).status, 6);
});

Deno.test("our client takes both sides, and keeps SANE's rules on each source", async () => {
  await using server = await serving("wsd", { page });
  const { pages } = await takeStack(server, { source: "ADF Duplex" });
  assert.deepEqual(pages.slice(0, 3).map(({ data }) => data), [1, 2, 3].map((n) => page(n).data));
  for (const source of ["Flatbed", "ADF", "ADF Duplex"]) {
    await using device = await connect(server, { source });
    const verdicts = await Array.fromAsync(checkDevice(device));
    assert.deepEqual(verdicts.filter(({ outcome }) => outcome !== "pass"), []);
  }
});

Deno.test("a picture that is wider than long keeps its shape", async () => {
  await using server = await serving("wsd", { page: picture });
  assert.deepEqual((await takeStack(server)).pages[0].data, picture(1).data);
});
