/** Debian's SANE programs, configured to stay on loopback, and ways to compare platen with them. */

import assert from "node:assert/strict";
import { isDeepStrictEqual } from "node:util";
import { pause } from "../../../scan/waiting.ts";
import { runPlaten } from "../../support/platen.ts";
import { finish, runPeer, spawnPeer } from "../../support/process.ts";
import { scratchFolder } from "../../support/scratch.ts";

/** SANE's test driver now and then deadlocks as it stops its thread, and is then run again. */
const ATTEMPTS = 4;
const PEER_SECONDS = "5";
const KILLED = 137;

/** A configuration folder with these files. It is the home folder too. */
export function saneConfig(files) {
  const folder = scratchFolder();
  folder.write("test.conf", Deno.readFileSync("/etc/sane.d/test.conf"));
  folder.write("escl.conf", "discovery off\n");
  for (const [name, text] of Object.entries(files)) folder.write(name, text);
  const env = {
    SANE_CONFIG_DIR: folder.path,
    HOME: folder.path,
    DENO_DIR: Deno.env.get("DENO_DIR") ?? `${Deno.env.get("HOME")}/.cache/deno`,
    XDG_CACHE_HOME: Deno.env.get("XDG_CACHE_HOME") ?? `${Deno.env.get("HOME")}/.cache`,
    // Keeps saned, the net backend and sane-airscan away from Avahi.
    DBUS_SYSTEM_BUS_ADDRESS: `unix:path=${folder.join("none")}`,
    LC_ALL: "C",
  };
  return { ...folder, env };
}

let hostCount = 0;

/** SANE's client knows only port 6566, so each server gets a loopback address of its own. */
export function loopbackHost() {
  return `127.${1 + (Deno.pid >> 8) % 250}.${Deno.pid & 255}.${++hostCount}`;
}

export async function until(what, holds) {
  for (let tries = 0; !await holds(); tries++) {
    assert(tries < 1500, `gave up waiting until ${what}`);
    await pause(20);
  }
}

/** Debian's saned with its test driver. `users` is the text of saned.users. */
export async function startSaned({ users, port = 6566, allowed = "127.0.0.0/8" } = {}) {
  const host = loopbackHost();
  const config = saneConfig({
    "dll.conf": "test\n",
    "saned.conf": `${allowed}\n`,
    ...users && { "saned.users": users },
  });
  const args = ["-l", "-e", "-b", host, "-p", String(port)];
  const child = spawnPeer("sane-utils", "/usr/sbin/saned", args, {
    env: config.env,
    detached: true,
  });
  const ended = finish(child);
  await until(
    "saned listens",
    () => Deno.connect({ hostname: host, port }).then((c) => (c.close(), true), () => false),
  );
  let isKilled = false;
  /** saned forks for each client, so its whole group goes. */
  const kill = async () => {
    if (!isKilled) Deno.kill(-child.pid, "SIGKILL");
    isKilled = true;
    await ended;
  };
  return {
    host,
    kill,
    async [Symbol.asyncDispose]() {
      await kill();
      config[Symbol.dispose]();
    },
  };
}

/** A listing with each description on one line, and none for the area: those are the front end's. */
function comparable(listing) {
  return listing.replace(/^( {4}-[ltxy] .*\n)( {8}.*\n)+/gm, "$1")
    .replace(/\s*\n {8}/g, "\t").replace(/(?<=\t.*)\t/g, " ").trim();
}

/** All that a command leaves behind, with the device's name taken out. */
async function observe(device, args, run) {
  for (let attempt = 1;; attempt++) {
    using folder = scratchFolder();
    const { status, stdout, bytes, stderr } = await run(["-d", device, ...args], folder.path);
    if (status === KILLED && attempt < ATTEMPTS) continue;
    const listing = args.includes("-A") && comparable(stdout.replaceAll(device, "DEVICE"));
    return {
      status,
      stderr: stderr.replaceAll(device, "DEVICE"),
      // scanimage writes a header before a scan fails, and platen does not.
      output: listing || (status === 0 ? bytes : undefined),
      files: folder.list().map((name) => [name, Deno.readFileSync(folder.join(name))]),
    };
  }
}

/**
 * When it is cancelled, SANE's test driver closes its own pipe before it stops the thread that
 * writes there, and scanimage reports the SIGPIPE if that thread gets a turn in between. The signal
 * is blocked for that driver alone: over the network it would mean that our server hung up early.
 */
export function runScanimage(args, options) {
  const guard = args.includes("test:0") ? ["env", "--block-signal=PIPE"] : [];
  const command = ["-sKILL", PEER_SECONDS, ...guard, "scanimage", ...args];
  return runPeer("coreutils", "timeout", command, options);
}

export function byScanimage(device, args, { env }) {
  return observe(device, args, (args, cwd) => runScanimage(args, { env, cwd }));
}

export function byPlaten(device, args, { env }) {
  return observe(device, args, (args, cwd) => runPlaten(args, { alias: "scanimage", env, cwd }));
}

/** Fails with a short message, where a diff of two images would fill the screen. */
export function assertSame(got, want) {
  assert.equal(got.stderr, want.stderr);
  assert.equal(got.status, want.status);
  if (typeof want.output === "string") assert.equal(got.output, want.output);
  assert(isDeepStrictEqual(got, want), "the images differ");
}

const words = (line) => line.split(" ");

/** The driver fills the spare bits of a line with noise, so the 1-bit picture has none. */
export const PICTURES = [
  "--test-pic Grid --depth 1 --res 47 -x 39 -l 1cm",
  "--test-pic Col --mode Color --depth 16 --res 300 -y 30",
  "--test-pic Col --mode Color --depth 16 --res 20 --read-limit --read-limit-size 7",
  "--test-pic Col --mode Color --three-pass --three-pass-order BRG",
  "--test-pic Col --hand-scanner",
  "--test-pic Grid --source Auto -b",
].map(words);

export const FAILURES = ["JAMMED", "COVER_OPEN", "NO_DOCS", "IO_ERROR"]
  .map((status) => ["--read-return-value", `SANE_STATUS_${status}`]);

export const SETTINGS = [
  "--mode Color --enable-test-options -A",
  "--enable-test-options --int-constraint-word-list 16 --fixed-constraint-range 1e3 -A",
  "--enable-test-options --bool-soft-select-soft-detect-auto=auto --string text -A",
  "--enable-test-options --int-constraint-array-constraint-range 1,2,3,4,5,999 -n",
  "--mode Sepia",
].map(words);

/** The rest of a frame. */
export async function readFrame(device, size = 1 << 16) {
  const bytes = [], buffer = new Uint8Array(size);
  for (let count; (count = await device.read(buffer)) !== null;) bytes.push(buffer.slice(0, count));
  return await new Blob(bytes).bytes();
}

export const withStatus = (status, message = /./) => (error) => {
  assert.equal(error.status, status, error.message);
  assert.match(error.message, message);
  return true;
};
