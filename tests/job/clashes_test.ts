import assert from "node:assert/strict";
import { drawPage, magick, pdfText, succeed } from "../support/pages.ts";
import { runPlaten } from "../support/platen.ts";
import { scratchFolder } from "../support/scratch.ts";

function clashTest(name, check) {
  Deno.test(name, async () => {
    using folder = scratchFolder();
    for (const name of "ab") {
      await drawPage(folder.write(`${name}.png`, ""), [`Keep the scan ${name}`], {
        size: "600x120",
      });
    }
    const platen = (line) => runPlaten(line.split(" "), { cwd: folder.path });
    const snapshot = () =>
      folder.list().filter((name) => Deno.lstatSync(folder.join(name)).isFile)
        .map((name) => [name, Deno.readFileSync(folder.join(name))]);
    const refuses = async (line, message) => {
      const before = snapshot(), { status, stderr } = await platen(line);
      assert.deepEqual([line, status, snapshot()], [line, 2, before]);
      assert.match(stderr, message);
    };
    await check({ folder, platen, refuses });
  });
}

clashTest("no output may be an input, by any path or link", async ({ folder, refuses }) => {
  Deno.symlinkSync("a.png", folder.join("soft.txt"));
  Deno.linkSync(folder.join("a.png"), folder.join("hard.txt"));
  Deno.symlinkSync(".", folder.join("here"));
  folder.write("list", "a.png\n");
  for (
    const flags of [
      "-o a.png",
      "-o hard.txt",
      "-o x.pdf --sidecar ./soft.txt",
      "--annotate here/a.png",
      "--expect Keep --junit a.png",
      "--out-dir out --report soft.txt",
      "-e a.png",
      "--files-from list -o list",
      "--expect-file list --junit list",
    ]
  ) await refuses(`ocr a.png ${flags}`, /the output .* input.* would destroy/);
  await refuses("ocr . -o b.png", /would destroy/);
  Deno.symlinkSync("../a.png", folder.join("out/b.txt"));
  await refuses("ocr a.png b.png --out-dir out", /would destroy/);
});

clashTest(
  "no two outputs may be one file, but they may share a stream",
  async ({ folder, platen, refuses }) => {
    Deno.symlinkSync("x.pdf", folder.join("later.txt"));
    await refuses("ocr a.png -o x.pdf --sidecar later.txt", /named for two outputs/);
    await refuses("ocr a.png -o x.xml --expect Keep --junit ./x.xml", /named for two outputs/);
    await refuses("ocr a.png --out-dir . --report a.txt", /named for two outputs/);
    await refuses("adf -d file:a.png -o x.pdf --sidecar x.pdf", /named for two outputs/);
    await refuses("watch . --out-dir out --report log.jsonl", /taken for a scan/);
    assert.equal((await platen("ocr a.png -o /dev/null --sidecar /dev/null")).status, 0);
  },
);

clashTest(
  "text replaces text, but never a picture or a PDF",
  async ({ folder, platen, refuses }) => {
    await refuses("ocr -o a.png b.png", /a.png is a picture.*name left out/);
    await refuses("ocr -f pdf -o a.png b.png", /a.png is a picture/);
    await platen("convert a.png -o a.pdf");
    await refuses("ocr --sidecar a.pdf b.png", /a.pdf is a PDF/);
    folder.write("old.txt", "P1 was the first word of the page");
    assert.equal((await platen("ocr a.png -o old.txt")).status, 0);
  },
);

clashTest(
  "a PDF takes its text layer in place, and keeps the pages that were not chosen",
  async ({ folder, platen, refuses }) => {
    await platen("convert a.png b.png -o both.pdf");
    await refuses("ocr both.pdf a.png -o both.pdf", /would destroy/);
    await refuses("ocr both.pdf -o both.pdf -f text", /would destroy/);
    const pages = async () =>
      (await pdfText(folder.join("both.pdf"))).split("\f").map((text) => text.trim());
    assert.equal((await platen("ocr both.pdf --pages 2 -o ./both.pdf")).status, 0);
    assert.deepEqual(await pages(), ["", "Keep the scan b", ""]);
    assert.equal((await platen("ocr both.pdf -o both.pdf")).status, 0);
    assert.deepEqual(await pages(), ["Keep the scan a", "Keep the scan b", ""]);
    await succeed("qpdf", "qpdf", ["--check", folder.join("both.pdf")]);
  },
);

clashTest(
  "convert may replace its input, unless pages would be lost",
  async ({ folder, platen, refuses }) => {
    await magick(folder.join("a.png"), folder.join("b.png"), folder.join("two.tif"));
    await refuses("convert two.tif --pages 1 -o two.tif", /would lose pages/);
    await refuses("convert two.tif -f png -o two.tif", /would lose pages/);
    Deno.copyFileSync(folder.join("b.png"), folder.join("p1.png"));
    await refuses("convert a.png p1.png -o p%d.png", /would lose pages/);
    for (const line of ["two.tif -o two.tif", "a.png -o a.png", "p1.png a.png -o p%d.png"]) {
      assert.equal((await platen(`convert ${line}`)).status, 0);
    }
  },
);

clashTest(
  "a second batch does not read the results of the first, and spares a PDF of the user's",
  async ({ folder, platen }) => {
    await platen("convert a.png -o b.pdf");
    const theirs = Deno.readFileSync(folder.join("b.pdf"));
    const all = ["a.pdf", "a.png", "b.pdf", "b.pdf.pdf", "b.png", "b.png.pdf"];
    for (const inputs of [".", ". --skip-existing", all.join(" ")]) {
      const { status, stderr } = await platen(`ocr ${inputs} --out-dir . -f pdf`);
      assert.deepEqual([status, stderr, folder.list()], [0, "", all]);
    }
    assert.deepEqual(Deno.readFileSync(folder.join("b.pdf")), theirs);
    for (const inputs of ["a.png b.pdf", "a.png b.pdf out"]) {
      await platen(`ocr ${inputs} --out-dir out -f pdf`);
      assert.deepEqual(folder.list("out"), ["a.pdf", "b.pdf"]);
    }
  },
);
