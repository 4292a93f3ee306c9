import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { decodeImage } from "../../image/decode.ts";
import { runPlaten, spawnPlaten } from "../support/platen.ts";
import { runPeer } from "../support/process.ts";
import { scratchFolder } from "../support/scratch.ts";

const PATTERN = ["--test-picture", "Color pattern"];
const FEEDER = ["--source", "Automatic Document Feeder"];
const SLOW = ["--read-delay", "--read-delay-duration", "200000", "--resolution", "600"];

const scan = (args, options) => runPlaten(["scan", "-d", "test", ...args], options);
const scanimage = (args, options) => runPlaten(args, { alias: "scanimage", ...options });

Deno.test("under its own name a scan says nothing", async () => {
  const { status, stdout, stderr } = await scan([]);
  assert.deepEqual([status, stderr], [0, ""]);
  assert.ok(stdout.startsWith("P5\n# SANE data follows\n157 196\n255\n"));
});

Deno.test("the version and the help have the forms that front ends parse", async () => {
  assert.match((await scanimage(["-V"])).stdout, /^scanimage .*backend version 1\.1\.1\n$/);
  const { stdout } = await scanimage(["--help", "--device-name=test", "-l", "20"]);
  assert.match(
    stdout,
    /^Options specific to device `test':\n {2}Scan Mode:\n {4}--mode .*\n {8}\S/m,
  );
  assert.match(stdout, /^ {4}-x 0\.\.180mm \(in steps of 1\) \[80\]$/m);
  assert.match(stdout, /^List of available devices:\n {4}test:0 test:1$/m);
});

Deno.test("SANE_DEFAULT_DEVICE and SANE_DEBUG_TEST are heeded", async () => {
  const env = { SANE_DEFAULT_DEVICE: "test:1", SANE_DEBUG_TEST: "1" };
  assert.equal((await runPlaten(["scan", "-n"], { env })).stderr, "[test] opening test:1\n");
});

Deno.test("progress rises to 100% over three passes", async () => {
  const { stderr } = await scan(["-p", "--mode", "Color", "--three-pass"]);
  assert.equal(stderr, "Progress: 33.3%\rProgress: 66.7%\rProgress: 100.0%\r");
});

Deno.test("padding is cut off, and polled reads lose nothing", async () => {
  const fine = [...PATTERN, "--resolution", "127"];
  const odd = ["--ppl-loss", "5", "--non-blocking", "--read-delay", "-x", "81"];
  const [plain, padded] = [await scan(fine), await scan([...fine, ...odd])];
  assert.deepEqual([padded.status, padded.bytes], [0, plain.bytes]);
});

Deno.test("TIFF, PNG and JPEG carry the resolution and the profile", async () => {
  using folder = scratchFolder();
  const profile = Buffer.alloc(400, 0).map((_, i) => i < 132 ? 0 : i * 89);
  profile.writeUInt32BE(profile.length);
  profile.write("\x02\0\0\0scnrRGB XYZ ", 8, "latin1");
  profile.write("acsp", 36);
  const args = ["--mode", "Color", "--resolution", "75", "-i", folder.write("p.icc", profile)];
  for (const name of ["a.tif", "a.png", "a.jpg"]) {
    assert.equal((await scan([...args, "-o", folder.join(name)])).stderr, "");
    const { width, resolution } = await decodeImage(await Deno.readFile(folder.join(name)));
    assert.deepEqual([width, Math.round(resolution.x), Math.round(resolution.y)], [236, 75, 75]);
    const found = await runPeer("imagemagick", "convert", [folder.join(name), "icc:-"]);
    assert.deepEqual(Buffer.from(found.bytes), profile, name);
  }
  const refused = await scan(["-i", folder.join("a.png")]);
  assert.deepEqual([refused.status, refused.stdout], [3, ""]);
});

Deno.test("a prompted batch scans a page for each line of input", async () => {
  using folder = scratchFolder();
  const args = ["--batch=p%d.png", "--batch-prompt", "--batch-double", "--batch-print"];
  const { status, stdout, stderr } = await scan(args, { cwd: folder.path, stdin: "\n\n" });
  assert.deepEqual([status, stdout, folder.list()], [0, "p1.png\np3.png\n", ["p1.png", "p3.png"]]);
  assert.match(stderr, /Place document no\. 5/);
});

Deno.test("a batch that would overwrite its own pages is refused", async () => {
  using folder = scratchFolder();
  const { status } = await scan([...FEEDER, "--batch=same.pnm"], { cwd: folder.path });
  assert.deepEqual([status, folder.list()], [2, []]);
});

Deno.test("a failed scan leaves the old file, and its status is SANE's", async () => {
  using folder = scratchFolder();
  const path = folder.write("page.pnm", "good");
  const { status, stderr } = await scan(["--read-return-value", "SANE_STATUS_COVER", "-o", path]);
  assert.deepEqual([status, stderr], [8, "platen: test: Scanner cover is open\n"]);
  assert.deepEqual([folder.list(), Deno.readTextFileSync(path)], [["page.pnm"], "good"]);
});

Deno.test("a device that stalls runs into --timeout", async () => {
  using folder = scratchFolder();
  const device = `file:${folder.write("a.pgm", "P2 1 1 255 0\n")}`;
  const { status, stderr } = await scan(["-d", device, "--page-delay", "60000", "--timeout", "1"]);
  assert.equal(status, 9);
  assert.match(stderr, /no progress for 1 s/);
});

Deno.test("a full disk is reported", async () => {
  const { status, stderr } = await scan(["--format=pnm", "-o", "/dev/full"]);
  assert.deepEqual([status, stderr], [4, "platen: /dev/full: No space left on device\n"]);
});

for (const signal of ["SIGINT", "SIGTERM"]) {
  Deno.test(`${signal} cancels the scan and leaves the old file`, async () => {
    using folder = scratchFolder();
    const path = folder.write("page.pnm", "good");
    const child = spawnPlaten(["-d", "test", "-p", ...SLOW, "-o", path], { alias: "scanimage" });
    await child.stdin.close();
    await child.stdout.cancel();
    let stderr = "";
    for await (const text of child.stderr.pipeThrough(new TextDecoderStream())) {
      if (!stderr) child.kill(signal);
      stderr += text;
    }
    assert.equal((await child.status).code, 2);
    assert.match(stderr, /stop scanner\nscanimage: sane_read: Operation was canceled\n$/);
    assert.deepEqual([folder.list(), Deno.readTextFileSync(path)], [["page.pnm"], "good"]);
  });
}

Deno.test("test-backend prints a verdict for each rule, and fails with the device", async () => {
  const sound = await runPlaten(["test-backend"]);
  assert.deepEqual([sound.status, sound.stdout.match(/^PASS /gm).length], [0, 12]);
  const broken = await runPlaten([
    "test-backend",
    "check",
    "--read-return-value",
    "SANE_STATUS_EOF",
  ]);
  assert.equal(broken.status, 1);
  assert.match(broken.stdout, /^FAIL .*: 0 bytes came, not 30772$/m);
});
