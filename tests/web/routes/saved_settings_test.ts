import assert from "node:assert/strict";
import fc from "fast-check";
import { decodeImage } from "../../../image/decode.ts";
import { SavedSettings } from "../../../scan/saved_settings.ts";
import { pdfText } from "../../support/pages.ts";
import { runPlaten } from "../../support/platen.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { assertReads, devicePath, homeIn, STACK, startServer } from "../server.ts";

Deno.test("--settings", async (t) => {
  using folder = scratchFolder();
  const platen = (args, alias) => runPlaten(args, { env: homeIn(folder), cwd: folder.path, alias });
  const scan = async (...args) => decodeImage((await platen(["scan", ...args])).bytes);
  {
    await using server = await startServer(["-d", "test:1", "-d", STACK], { folder });
    const save = async (name, device, options) => {
      await server.json("PUT", `${devicePath(device)}/options`, options);
      await server.json("PUT", `/settings/${encodeURIComponent(name)}`, { device });
    };
    const area = { "tl-x": 100, "br-x": 127, "br-y": 51 };
    await save("Büro 1", "test:1", { "mode": "Color", "three-pass": true, ...area });
    await save("post", STACK, { "source": "Automatic Document Feeder", "first-sheet": 2 });
    await save("unwanted", STACK, {});
    await server.json("DELETE", "/settings/unwanted");
    folder.write("config/platen/settings/torn.json", '{"version":1,"dev');
    assert.deepEqual((await server.json("GET", "/settings")).map((s) => s.name), [
      "Büro 1",
      "post",
    ]);
    const { pages } = await server.json("POST", "/scans?wait=true", { settings: "post" });
    assert.equal(pages.length, 2);
  }

  await t.step("gives the scan that the same flags would", async () => {
    const flags = ["-d", "test:1", "--mode", "Color", "-l", "100", "-x", "27", "-y", "51"];
    assert.deepEqual(await scan("--settings", "Büro 1"), await scan(...flags));
  });

  await t.step("yields to options, also those that come before it", async () => {
    const { channels, width } = await scan("--mode", "Gray", "--settings", "Büro 1", "-l", "0");
    assert.deepEqual([channels, width], [1, 53]);
  });

  await t.step("works for adf, and for a searchable PDF", async () => {
    await platen(["adf", "--settings", "post", "-o", "sheets-%d.png"]);
    assert.deepEqual(folder.list().filter((name) => name.endsWith(".png")).length, 2);
    await platen(["adf", "--settings=post", "--ocr", "-o", "post.pdf"]);
    assertReads((await pdfText(folder.join("post.pdf"))).split("\f")[0], "stack-2");
  });

  await t.step("leaves the source to --duplex", async () => {
    await platen(["adf", "--settings=post", "--duplex", "--ocr", "-o", "duplex.txt"]);
    assertReads(Deno.readTextFileSync(folder.join("duplex.txt")).split("\f")[0], "stack-3");
  });

  await t.step("says what is wrong", async () => {
    for (
      const [args, status, message, alias] of [
        [["scan", "--settings", "mail"], 2, /no settings are saved as "mail"; there are: Büro 1/],
        [["scan", "--settings", "../post"], 2, /cannot name settings/],
        [["scan", "--settings", "torn"], 3, /torn\.json: /],
        [["scan", "--settings", "post", "-d", "test"], 2, /do not fit test:0: first-sheet: /],
        [["--settings=post"], 1, /unrecognized option/, "scanimage"],
        [["--settings=post"], 1, /unrecognized option/, "scanadf"],
      ]
    ) {
      const result = await platen(args, alias);
      assert.match(result.stderr, message);
      assert.equal(result.status, status);
    }
  });
});

Deno.test("a settings file of any content is read, or refused by name", () => {
  using folder = scratchFolder();
  const settings = new SavedSettings(folder.path);
  const stored = fc.record({
    version: fc.constantFrom(1, 1, 1, 2, "1"),
    device: fc.oneof(fc.string(), fc.jsonValue()),
    options: fc.oneof(fc.dictionary(fc.string(), fc.integer()), fc.jsonValue()),
  });
  fc.assert(
    fc.property(fc.oneof(fc.string(), fc.json(), stored.map((s) => JSON.stringify(s))), (text) => {
      const path = folder.write("a.json", text);
      let read;
      try {
        read = settings.read("a");
      } catch (error) {
        return error.name === "InputError" && error.message.startsWith(`${path}: `);
      }
      assert.deepEqual({ version: 1, ...read }, JSON.parse(text));
      assert.equal(typeof read.device, "string");
    }),
    { seed: 1, numRuns: 300 },
  );
});
