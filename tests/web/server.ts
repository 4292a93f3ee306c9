/** A `platen serve` of the test's own, on a free port of the loopback address. */

import assert from "node:assert/strict";
import { request } from "node:http";
import { ROOT, spawnPlaten } from "../support/platen.ts";
import { scratchFolder } from "../support/scratch.ts";

export const fixture = (name) => `${ROOT}/fixtures/${name}`;
export const bytesOf = (name) => Deno.readFileSync(fixture(name));
export const STACK = `file:${fixture("stack")}`, LETTER = `file:${fixture("letter.png")}`;
export const devicePath = (name) => `/devices/${encodeURIComponent(name)}`;

export function homeIn(folder) {
  return { XDG_CONFIG_HOME: folder.join("config"), XDG_STATE_HOME: folder.join("state") };
}

/** Without a `folder` the server has one of its own, which goes when it stops. */
export async function startServer(args = [], { folder, env, port = 0 } = {}) {
  const own = folder ? undefined : scratchFolder();
  const child = spawnPlaten(["serve", "--port", String(port), ...args], {
    env: { ...homeIn(folder ?? own), PLATEN_TOKEN: "", ...env },
  });
  await child.stdin.close();
  const stderr = new Response(child.stderr).text(), stdout = child.stdout.getReader();
  const { value } = await stdout.read();
  await stdout.cancel();
  if (!value) assert.fail(`the server did not start: ${await stderr}`);
  const url = new TextDecoder().decode(value).trim().replace(/\/$/, "");
  let stopping;

  /** `{ status, headers, bytes, text, json }`. A plain object as the body goes as JSON. */
  async function ask(method, path, body, options = {}) {
    if (body?.constructor === Object) body = JSON.stringify(body);
    const response = await fetch(url + path, { method, body, ...options });
    const bytes = await response.bytes(), text = new TextDecoder().decode(bytes);
    const { status, headers } = response;
    const isJson = headers.get("content-type") === "application/json" && text;
    return { status, headers, bytes, text, json: isJson ? JSON.parse(text) : undefined };
  }

  return {
    url,
    port: Number(new URL(url).port),
    ask,
    /** The JSON of a request that must succeed. */
    async json(...call) {
      const { status, text, json } = await ask(...call);
      assert.ok(status < 300, `${status} ${text}`);
      return json;
    },
    /** The status for headers that `fetch` will not send. */
    statusWith: (method, path, headers) =>
      new Promise((resolve, reject) =>
        request(url + path, { method, headers, agent: false }, (response) => {
          response.resume().on("end", () => resolve(response.statusCode));
        }).on("error", reject).end()
      ),
    stop(signal = "SIGTERM") {
      return stopping ??= (async () => {
        child.kill(signal);
        const result = { status: (await child.status).code, stderr: await stderr };
        own?.[Symbol.dispose]();
        return result;
      })();
    },
    async [Symbol.asyncDispose]() {
      assert.doesNotMatch((await this.stop()).stderr, /internal error|Uncaught|Deno\./);
    },
  };
}

/** Only a test that fails waits so long. */
export const PATIENCE_MS = 120_000;

/** The first truthy result of `look`. */
export async function eventually(look) {
  for (const end = Date.now() + PATIENCE_MS; Date.now() < end;) {
    const result = await look();
    if (result) return result;
    await new Promise((resolve) => setTimeout(resolve, 20));
  }
  assert.fail(`never came true: ${look}`);
}

/** Fails unless nine in ten of a fixture's true words are in the text. */
export function assertReads(text, truthName) {
  const words = Deno.readTextFileSync(fixture(`${truthName}.gt.txt`)).split(/\s+/).filter(Boolean);
  const found = words.filter((word) => text.includes(word));
  assert.ok(found.length >= 0.9 * words.length, `not ${truthName}: ${text.slice(0, 300)}`);
}
