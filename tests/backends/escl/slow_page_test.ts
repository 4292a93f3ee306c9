import assert from "node:assert/strict";
import { openDevice } from "../../../backends/registry.ts";
import { scanRaster } from "../../../scan/batch.ts";
import { pause } from "../../../scan/waiting.ts";
import { mockScanner, picture, png } from "./mock_scanner.ts";

Deno.test("a page may take longer than the timeout while its bytes keep coming", async () => {
  const bytes = await png(1), step = Math.ceil(bytes.length / 25);
  async function* trickle() {
    for (let at = 0; at < bytes.length; at += step) {
      yield await pause(100).then(() => bytes.subarray(at, at + step));
    }
  }
  await using mock = mockScanner({
    documents: [() => new Response(ReadableStream.from(trickle()))],
  });
  const device = await openDevice(`escl:${mock.url}`, { configFolders: [], timeoutMs: 1000 });
  assert.deepEqual((await scanRaster(device)).data, picture(1).data);
  await device.close();
});
