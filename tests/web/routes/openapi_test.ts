import { Validator } from "@seriousme/openapi-schema-validator";
import { Ajv2020 } from "ajv/dist/2020.js";
import assert from "node:assert/strict";
import { bytesOf, devicePath, startServer } from "../server.ts";

Deno.test("the OpenAPI document is valid, and the answers fit it with no field to spare", async () => {
  await using server = await startServer();
  const document = await server.json("GET", "/openapi.json"), validator = new Validator();
  assert.deepEqual(await validator.validate(document), { valid: true });

  const closed = (_key, value) =>
    value?.properties ? { ...value, additionalProperties: false } : value;
  const { paths, components } = JSON.parse(JSON.stringify(document, closed));
  const ajv = new Ajv2020({ strict: false });
  async function check(method, template, path = template, body = undefined) {
    const { status, json } = await server.ask(method, path, body);
    const { responses } = paths[template][method.toLowerCase()];
    const { schema } = (responses[status] ?? responses.default).content["application/json"];
    assert.ok(ajv.validate({ ...schema, components }, json), `${path}: ${ajv.errorsText()}`);
    return json;
  }
  const device = devicePath("test:0"), samples = { "enable-test-options": true };
  await check("GET", "/health");
  await check("GET", "/devices");
  await check("POST", "/scans", "/scans?wait=true", { preview: true });
  await check("PATCH", "/devices/{device}/options", `${device}/options`, samples);
  const { id, pages } = await check("POST", "/scans", "/scans?wait=true", {});
  await check("GET", "/scans/{scan}", `/scans/${id}`);
  await check("PATCH", "/pages/{page}", `/pages/${pages[0]}`, { rotation: 90 });
  await check("PUT", "/settings/{name}", "/settings/a", { device: "test:0" });
  await check("POST", "/ocr", "/ocr", "not a picture");
  await check("POST", "/ocr", "/ocr?format=json&barcodes=true", bytesOf("stack/1.png"));
  await check("GET", "/pages/{page}/words", `/pages/${pages[0]}/words`);
  await check("PATCH", "/pages", "/pages", { ids: pages, split: true, skipped: true });
  await check("GET", "/undo");
  await check("POST", "/undo");
  const twoPass = { twoPass: true, count: 1, options: { source: "Automatic Document Feeder" } };
  assert.equal((await check("POST", "/scans", "/scans?wait=true", twoPass)).state, "waiting");
  assert.ok((await check("GET", "/devices/{device}", device)).unfinished);
  const jam = { options: { "read-return-value": "SANE_STATUS_JAMMED" } };
  assert.equal((await check("POST", "/scans", "/scans?wait=true", jam)).status, "jammed");
});
