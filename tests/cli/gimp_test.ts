/** The plug-in, in Debian's GIMP with no display. */

import assert from "node:assert/strict";
import { installInGimp } from "../../cli/gimp/install.ts";
import { decodeImage } from "../../image/decode.ts";
import { SavedSettings } from "../../scan/saved_settings.ts";
import { ROOT, runPlaten } from "../support/platen.ts";
import { run, runPeer } from "../support/process.ts";
import { scratchFolder } from "../support/scratch.ts";

async function install(folder, env) {
  const source = `"${Deno.execPath()}" run -A -q -c "${ROOT}/deno.json" "${ROOT}/main.ts"`;
  const launcher = folder.write("it's platen", `#!/bin/sh\nPLATEN_ARGV0=$0 exec ${source} "$@"\n`);
  Deno.chmodSync(launcher, 0o755);
  const executable = Deno.env.get("PLATEN_EXECUTABLE") ?? launcher;
  const { status, stderr } = await run(executable, ["link", "--gimp"], { env });
  assert.equal(status, 0, stderr);
}

Deno.test("GIMP gets a scan as a new image, and shows why one failed", async () => {
  using folder = scratchFolder();
  folder.write("sane.d/dll.conf", "test\n");
  // Asking each of GIMP's own plug-ins what it does would take many seconds.
  const own = ["script-fu", "file-png"].map((name) => `/usr/lib/gimp/2.0/plug-ins/${name}`);
  folder.write("GIMP/2.10/gimprc", `(plug-in-path "\${gimp_dir}/plug-ins:${own.join(":")}")`);
  const env = { XDG_CONFIG_HOME: folder.path, SANE_CONFIG_DIR: folder.join("sane.d"), LC_ALL: "C" };
  await install(folder, env);
  new SavedSettings(folder.join("platen/settings")).write("small", {
    device: "test:1",
    options: { "br-x": 25 },
  });
  const scripts = [
    `(let* ((image (car (plug-in-platen-scan 1 "test" "" "" "Color" 100 "a6" "--test-picture 'Color pattern'"))))
       (file-png-save-defaults 1 image (car (gimp-image-get-active-drawable image)) "out.png" "out.png")
       (gimp-message (string-append "file [" (car (gimp-image-get-filename image)) "]")))`,
    `(script-fu-platen-scan "" "small" "" 2 2 0 "")`,
    `(let ((image (vector-ref (cadr (gimp-image-list)) 0)))
       (gimp-message (string-append "size " (number->string (car (gimp-image-width image))) " at "
         (number->string (round (car (gimp-image-get-resolution image)))))))`,
    "(script-fu-platen-list)",
    `(script-fu-platen-scan "test" "" "" 0 0 0 "--read-return-value SANE_STATUS_JAMMED")`,
    "(gimp-quit 0)",
  ];
  const args = ["-i", "-d", "-f", ...scripts.flatMap((script) => ["-b", script])];
  const { stdout, stderr } = await runPeer("gimp", "gimp-console", args, { env, cwd: folder.path });
  for (
    const line of [
      /file \[\]/,
      /size 98 at 100/,
      /device `test:1'/,
      /platen: .*Document feeder jammed/,
    ]
  ) {
    assert.match(stdout + stderr, line);
  }
  const direct =
    "scan -d test --mode Color --resolution 100 --paper a6 --format png --test-picture Col";
  const expected = await decodeImage((await runPlaten(direct.split(" "))).bytes);
  const { width, height, resolution, data } = await decodeImage(
    Deno.readFileSync(folder.join("out.png")),
  );
  assert.deepEqual([width, height, resolution], [413, 582, { x: 100, y: 100 }]);
  assert.deepEqual(data, expected.data);
  assert.match(
    Deno.readTextFileSync(folder.join("GIMP/2.10/scripts/platen.scm")),
    /<Image>\/File\/Create/,
  );
});

Deno.test("a file of somebody else's is not replaced", () => {
  using folder = scratchFolder();
  folder.write("scripts/platen.scm", "mine");
  assert.throws(
    () => installInGimp("/platen", folder.path),
    /platen.scm exists and is left as it is/,
  );
  assert.deepEqual(folder.list(), ["scripts"]);
});
