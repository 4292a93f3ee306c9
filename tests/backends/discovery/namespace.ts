/** Sets up an empty network namespace for the tests that send multicast. */

import assert from "node:assert/strict";
import { runPeer, spawnPeer } from "../../support/process.ts";

assert.deepEqual(Deno.networkInterfaces(), [], "this must run in a new network namespace");

async function ip(...commands) {
  const { status, stderr } = await runPeer("iproute2", "ip", ["-batch", "-"], {
    stdin: commands.join("\n"),
  });
  assert.equal(status, 0, stderr);
}

await ip(
  "link set lo up",
  "link add near type veth peer name far",
  "link set near up",
  "link set far up",
);

/** Gives the link an address, and announces services at it. */
export async function announce(address, services) {
  const network = address.includes(":") ? `${address}/64 dev near nodad` : `${address}/24 dev near`;
  if (address !== "127.0.0.1") await ip("address flush dev near", `address add ${network}`);
  const args = [`${import.meta.dirname}/announce.py`, address, JSON.stringify(services)];
  const child = spawnPeer("python3", "/usr/bin/python3", args, { stderr: "inherit" });
  const reader = child.stdout.getReader();
  assert.ok((await reader.read()).value, "it needs the Debian package python3-zeroconf");
  return {
    [Symbol.asyncDispose]: () => Promise.all([child.stdin.close(), reader.cancel(), child.status]),
  };
}
