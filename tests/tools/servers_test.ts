/** The executable for ARM, under qemu, and the container image's files, as a root folder. */

import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { succeed } from "../support/pages.ts";
import { ROOT, runPlaten } from "../support/platen.ts";
import { run } from "../support/process.ts";
import { scratchFolder } from "../support/scratch.ts";

const SHEET = join(ROOT, "fixtures/stack/1.png");
const ARM_LIBRARIES = "/usr/aarch64-linux-gnu";

const tool = (...args) => succeed("", Deno.execPath(), ["run", "-A", ...args], { cwd: ROOT });
const crossCompile = (...args) => succeed("gcc-aarch64-linux-gnu", "aarch64-linux-gnu-gcc", args);

Deno.test("the executable for linux-arm64", { ignore: Deno.build.arch !== "x86_64" }, async (t) => {
  using folder = scratchFolder();
  const file = folder.join("platen");
  await tool("tools/build.ts", "--target", "linux-arm64", "--out", file);

  // The kernel need not know qemu, so the file is unpacked as its own script would, and Deno wrapped.
  const bytes = Deno.readFileSync(file), payload = bytes.subarray(bytes.indexOf(0x1f));
  await succeed("tar", "tar", ["-xz", "-C", folder.path], { stdin: payload });
  Deno.renameSync(folder.join("deno"), folder.join("deno-arm64"));
  const wrapper = `#!/bin/sh\nexec qemu-aarch64-static -L ${ARM_LIBRARIES} "$0-arm64" "$@"\n`;
  Deno.chmodSync(folder.write("deno", wrapper), 0o755);
  folder.write("dll.conf", "fake\n");
  const env = { SANE_CONFIG_DIR: folder.path, PLATEN_ARGV0: "platen" };
  const platen = (args, more) =>
    succeed("qemu-user-static", folder.join("start"), args, { env: { ...env, ...more } });

  await t.step("reads what this machine reads, to the last digit", async () => {
    const args = ["ocr", "-f", "json", SHEET], { stdout } = await platen(args);
    assert.match(stdout, /warehouse/);
    assert.equal(stdout, (await runPlaten(args)).stdout);
  });

  await t.step("scans through a libsane that was compiled for it", async () => {
    const source = join(ROOT, "tests/backends/sane/fake_libsane.c");
    await crossCompile("-shared", "-fPIC", "-o", folder.join("libsane.so.1"), source);
    const { bytes } = await platen(["scan", "-d", "fake:good", "--shade", "65"], {
      QEMU_SET_ENV: `LD_LIBRARY_PATH=${folder.path}`,
    });
    assert.match(new TextDecoder().decode(bytes), /^P5\n.*4 2\n255\nA{8}$/s);
  });

  await t.step("finds the C structures and constants as they are on this machine", async () => {
    const layouts = async (compile) => {
      const source = join(import.meta.dirname, "ffi_layouts.c"), object = folder.join("layouts.o");
      await compile("-g", "-c", "-idirafter", "/usr/include", "-o", object, source);
      const { stdout } = await succeed("binutils", "readelf", ["--debug-dump=info", object]);
      return stdout.split("Abbrev Number")
        .filter((entry) => /DW_TAG_(structure_type|member|enumerator)/.test(entry))
        .map((entry) =>
          Array.from(
            entry.matchAll(/DW_AT_(?:name|byte_size|data_member_location|const_value)\b.*: (\S+)/g),
            ([, value]) => value,
          ).join(" ")
        );
    };
    const arm = await layouts(crossCompile);
    assert(arm.includes("sg_io_hdr 88") && arm.includes("resid 72"), arm.join("\n"));
    assert.deepEqual(arm, await layouts((...args) => succeed("gcc", "gcc", args)));
  });
});

Deno.test("an unknown --target is refused", async () => {
  const args = ["run", "-A", "tools/build.ts", "--target", "linux-mips"];
  const { status, stderr } = await run(Deno.execPath(), args, { cwd: ROOT });
  assert.equal(status, 2);
  assert.match(stderr, /linux-x64 or linux-arm64/);
});

Deno.test("the Dockerfile's steps fill a root folder in which platen runs", {
  ignore: Deno.uid() !== 0,
}, async () => {
  using root = scratchFolder();
  const lines = Deno.readTextFileSync(join(ROOT, "Dockerfile"));
  const last = (word) => [...lines.matchAll(new RegExp(`^${word} (.*)`, "gm"))].at(-1)[1];
  const [, script] = /^npx deno run -A (\S+) \/image$/.exec(last("RUN"));
  await tool(script, root.path);
  Deno.chmodSync(root.path, 0o755);
  cpSync(join(ROOT, "fixtures/stack"), root.join(last("WORKDIR"), "stack"), { recursive: true });

  // An engine mounts /proc, and gives the container a network of its own.
  Deno.mkdirSync(root.join("proc"));
  const [user, group] = last("USER").split(":");
  const inside = (...args) =>
    succeed("util-linux", "unshare", [
      ...["--net", "--pid", "--fork", "--mount-proc", "--root", root.path, "--wd", last("WORKDIR")],
      ...["--setuid", user, "--setgid", group, ...JSON.parse(last("ENTRYPOINT")), ...args],
    ], {
      clearEnv: true,
      env: Object.fromEntries(last("ENV").split(" ").map((e) => e.split("="))),
    });

  await inside("adf", "-d", "file:stack", "--ocr", "-o", "x.pdf");
  const { stdout, stderr } = await inside("ocr", "x.pdf");
  assert.match(stdout, /left the warehouse/);
  assert.equal(stderr, "");
});
