import assert from "node:assert/strict";
import fc from "fast-check";
import { UsageError } from "../../base/errors.ts";
import { parseCommandLine } from "../../cli/tesseract/command_line.ts";
import { drawColumns, drawPage, LINES, magick, pdfText, succeed, TEXT } from "../support/pages.ts";
import { ROOT, runPlaten } from "../support/platen.ts";
import { scratchFolder } from "../support/scratch.ts";

const folder = scratchFolder();
addEventListener("unload", () => folder[Symbol.dispose]());
const at = { cwd: folder.path };
await drawPage(folder.join("page.png"));
await drawPage(folder.join("other.png"), ["Second sheet"]);
await magick("-size", "600x400", "xc:white", folder.join("blank.png"));

const tesseract = (line, options) =>
  runPlaten(line.split(" ").filter(Boolean), { alias: "tesseract", ...at, ...options });
const real = (line) => succeed("tesseract-ocr", "tesseract", line.split(" "), at);
const textOf = (name) => Deno.readTextFileSync(folder.join(name));

/** Of a run that succeeds and says nothing on standard error. */
async function output(line, options) {
  const { status, stdout, stderr } = await tesseract(line, options);
  assert.deepEqual([status, stderr], [0, ""], line);
  return stdout;
}

Deno.test("parseCommandLine() takes options on both sides of the names, until a config", () => {
  const line = parseCommandLine("-l deu a --psm 6 - -c k= -c x=a=b txt -c y=1".split(" "));
  assert.deepEqual([line.input, line.base, line.languages], ["a", "-", "deu"]);
  assert.deepEqual([...line.parameters], [["tessedit_pageseg_mode", "6"], ["k", ""], ["x", "a=b"]]);
  assert.deepEqual(line.configs, ["txt", "-c", "y=1"]);

  const word = fc.constantFrom(
    "-l",
    "-c",
    "--psm",
    "-",
    "-v",
    "--x",
    "a=b",
    "=",
    "",
    "constructor",
  );
  fc.assert(
    fc.property(fc.array(word), (words) => {
      try {
        const { configs } = parseCommandLine(words);
        assert.deepEqual(configs, words.slice(words.length - configs.length));
      } catch (error) {
        assert(error instanceof UsageError, error);
      }
    }),
    { seed: 1 },
  );
});

Deno.test("tesseract answers the queries in the forms that callers parse", async () => {
  assert.match(await output("--version"), /^tesseract 5\.3\.0\+platen\.[\d.]+\n /);
  const [head, ...codes] = (await output("--list-langs")).trimEnd().split("\n");
  assert.equal(head, `List of available languages in "platen" (${codes.length}):`);
  assert(["eng", "deu", "osd"].every((code) => codes.includes(code)));
  assert.equal(await output(`page.png - -l ${codes.join("+")}`), TEXT);
  assert.match(await output("--print-parameters"), /^textonly_pdf\t0\t\S/m);
  const bare = await tesseract("");
  assert.deepEqual([bare.status, bare.stdout.slice(0, 6)], [1, "Usage:"]);
});

Deno.test("tesseract writes several formats from one reading, and text only if asked", async () => {
  await output(
    "page.png all -l deu -c tessedit_create_tsv=1 -c no_such_key=1 hocr alto pdf makebox",
  );
  const written = folder.list().filter((name) => name.startsWith("all."));
  assert.deepEqual(written, ["all.box", "all.hocr", "all.pdf", "all.tsv", "all.xml"]);
  for (const end of ["hocr", "tsv", "xml"]) assert.match(textOf(`all.${end}`), /Northern/);
  assert.match(textOf("all.hocr"), /class="ocr_par"[^>]* lang="deu"/);
  assert.match(await pdfText(folder.join("all.pdf")), /Northern Paper/);

  const boxes = (text) => text.trimEnd().split("\n").map((line) => line.split(" "));
  const ours = boxes(textOf("all.box")), theirs = boxes((await real("page.png - makebox")).stdout);
  assert.equal(ours.map(([text]) => text).join(""), TEXT.replace(/\s/g, ""));
  for (const i of [1, 2, 3, 4, 5]) assert(Math.abs(ours[0][i] - theirs[0][i]) <= 4, `${ours[0]}`);
});

Deno.test("a PDF of text alone has no picture, the size that --dpi gives, and no turn", async () => {
  await magick(folder.join("page.png"), "-rotate", "180", folder.join("turned.png"));
  await output("turned.png layer --dpi 150 -c textonly_pdf=1 pdf");
  const poppler = async (program, ...args) =>
    (await succeed("poppler-utils", program, [...args, "layer.pdf"], at)).stdout;
  assert.match(await poppler("pdfinfo"), /Page size: +720 x 158.4 pts\nPage rot: +0/);
  assert.doesNotMatch(await poppler("pdfimages", "-list"), / image /);
  assert.match(await pdfText(folder.join("layer.pdf")), /Northern Paper/);
  await succeed("qpdf", "qpdf", ["--check", "layer.pdf"], at);
});

Deno.test("tesseract takes bytes, lists of names and single pages", async () => {
  const names = "page.png\r\nother.png\n", both = (between) => `${TEXT}${between}Second sheet\n`;
  folder.write("list.txt", names);
  assert.equal(await output("list.txt stdout"), both("\f"));
  assert.equal(
    await output("-c stream_filelist=true -c page_separator= - -", { stdin: names }),
    both(""),
  );
  assert.equal(await output("list.txt - -c tessedit_page_number=1"), "Second sheet\n");
  assert.equal(
    await output("stdin -", { stdin: Deno.readFileSync(folder.join("page.png")) }),
    TEXT,
  );
  await magick(folder.join("page.png"), folder.join("other.png"), folder.join("two.tif"));
  folder.write("dashes", "# A config file\npage_separator ---\n");
  assert.equal(await output("two.tif - dashes"), both("---"));
  assert.equal(await output("blank.png -"), "");
});

Deno.test("what follows a config name is a config name, and is never fatal", async () => {
  const { status, stdout, stderr } = await tesseract("page.png - txt -c a=1 wordstrbox");
  assert.deepEqual([status, stdout], [0, TEXT]);
  assert.match(stderr, /^read_params_file: Can't open -c\n.*a=1\nWarning: .*wordstrbox/);
});

Deno.test("nothing outside the character lists is in the result, and tesseract says so", async () => {
  const digits = await tesseract("page.png - -c tessedit_char_whitelist=0123456789");
  assert.match(digits.stdout, /^[\d\s]*58213[\d\s]*740[\d\s]*$/);
  assert.match(digits.stderr, /^Warning: page.png: left out \d+ /m);
  const { stdout } = await tesseract("page.png - -c tessedit_char_blacklist=5eN");
  assert.doesNotMatch(stdout, /[5eN\ufffd]/);
  assert.match(stdout, /Company/);
});

Deno.test("the modes of --psm, and preserve_interword_spaces", async () => {
  await drawColumns(folder.join("columns.png"));
  assert.match(await output("columns.png -"), /^The river rises in the hills and runs\nsouth/);
  assert.match(await output("columns.png - --psm 6"), /^The river .* runs A second column/);
  assert.match(await output("columns.png - --psm 6 -c preserve_interword_spaces=1"), /runs {3,}A/);
  for (const [mode, text] of [[7, LINES[0]], [8, "Paper"], [10, "7"], [10, "R"]]) {
    await drawPage(folder.join("tight.png"), [text], { then: ["-trim", "+repage"] });
    assert.equal(await output(`tight.png - --psm ${mode}`), `${text}\n`);
  }
});

Deno.test("--psm 0 and 2 report as Tesseract does", async () => {
  const fields = (text) => Object.fromEntries(text.trim().split("\n").map((l) => l.split(": ")));
  const letter = [`${ROOT}/fixtures/letter.png`, "-crop", "100x35%+0+0", "+repage"];
  await magick(letter, "-rotate", "90", folder.join("side.png"));
  const ours = fields(await output("-l osd --psm 0 side.png stdout"));
  const theirs = fields((await real("-l osd --psm 0 side.png stdout")).stdout);
  assert.deepEqual(Object.keys(ours), Object.keys(theirs));
  for (const key of Object.keys(ours)) {
    if (key.endsWith("confidence")) assert(Number(ours[key]) > 14, ours[key]);
    else assert.equal(ours[key], theirs[key]);
  }

  await magick(`${ROOT}/fixtures/letter.png`, "-rotate", "180", folder.join("head.pgm"));
  assert.equal(fields(await output("--psm 0 head.pgm stdout")).Rotate, "180");
  // The middle of this page is empty.
  await magick(
    folder.join("page.png"),
    "-extent",
    "1500x2000",
    "-rotate",
    "180",
    folder.join("foot.png"),
  );
  assert.equal(fields(await output("--psm 0 foot.png stdout")).Rotate, "180");

  await magick(folder.join("page.png"), "-rotate", "3", folder.join("tilted.png"));
  const skew = await tesseract("--psm 2 tilted.png stdout");
  assert.deepEqual([skew.status, skew.stdout], [0, ""]);
  assert(Math.abs(fields(skew.stderr)["Deskew angle"] - 3 * Math.PI / 180) < 0.004, skew.stderr);

  const blank = await tesseract("--psm 2 blank.png stdout");
  assert.deepEqual([blank.status, blank.stdout, blank.stderr], [1, "", ""]);
});

Deno.test("each failure of tesseract is status 1 with its telling line, and leaves no file", async () => {
  folder.write("noise.png", new Uint8Array(64).fill(1));
  folder.write("huge.pbm", "P4\n90000 90000\n");
  folder.write("gap.txt", "page.png\nmissing.png\n");
  folder.write("a.pdf", "%PDF-1.4\n");
  const failures = {
    "missing.png out": /^Error, cannot read input file missing.png: /,
    "gap.txt out": /^Error, cannot read input file missing.png: /,
    "noise.png out": /not an image.*\nError during processing.\n$/,
    "huge.pbm out": /^Image too large: \(90000, 90000\)\n/,
    "a.pdf out": /platen ocr/,
    "blank.png out --psm 0": /^Too few characters. Skipping this page\nError during processing/,
    "page.png out -l eng+xxx": /^Failed loading language 'xxx'/,
    "page.png out --x": /^Error, unknown command line argument '--x'/,
    "page.png out --psm 14": /--psm takes a number from 0 to 13/,
    "page.png nowhere/out": /nowhere\/out.txt: No such file/,
  };
  for (const [line, message] of Object.entries(failures)) {
    const { status, stderr } = await tesseract(line);
    assert.equal(status, 1, line);
    assert.match(stderr, message);
  }
  assert.deepEqual(folder.list().filter((name) => /^out|\.part$/.test(name)), []);
});

Deno.test("OCRmyPDF and PyOCR work through the link", async () => {
  const executable = Deno.env.get("PLATEN_EXECUTABLE");
  const command = executable
    ? `"${Deno.realPathSync(executable)}"`
    : `"${Deno.execPath()}" run -A -c "${ROOT}/deno.json" "${ROOT}/main.ts"`;
  Deno.chmodSync(
    folder.write("bin/tesseract", `#!/bin/sh\nexec ${command} tesseract "$@"\n`),
    0o755,
  );
  const options = { ...at, env: { PATH: `${folder.join("bin")}:${Deno.env.get("PATH")}` } };

  // The second page has letters that the first, whose font is used for both, lacks.
  const turned = ["(", folder.join("page.png"), "-rotate", "92", "+repage", ")"];
  await magick(folder.join("other.png"), turned, "-density", "300", folder.join("scan.tif"));
  await succeed("ocrmypdf", "ocrmypdf", [
    ...["--rotate-pages", "--deskew", "--optimize", "0"],
    ...["scan.tif", "scan.pdf"],
  ], options);
  assert.match(
    await pdfText(folder.join("scan.pdf")),
    new RegExp(["Second sheet", ...LINES].join("\\s+")),
  );
  const { stdout: info } = await succeed("poppler-utils", "pdfinfo", ["scan.pdf"], at);
  assert.match(info, /Creator: .*platen/);

  const { stdout } = await succeed("python3-pyocr", "/usr/bin/python3", ["-"], {
    ...options,
    stdin: `from PIL import Image
from pyocr import builders, tesseract
print(tesseract.image_to_string(Image.open("page.png"), builder=builders.WordBoxBuilder())[1].content)`,
  });
  assert.equal(stdout, "58213\n");
});
