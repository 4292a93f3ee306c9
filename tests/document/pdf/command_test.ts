import assert from "node:assert/strict";
import { peer, peerText } from "../../image/peers.ts";
import { runPlaten } from "../../support/platen.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { linesIn, pdfOf, SCAN, SCANNED, signedPdf, startsWith, typed } from "./built_pdfs.ts";

const STAMPED = pdfOf([SCAN + typed("DOC-000417", 150, 10), typed("Never scanned", 10, 100)]);

Deno.test("checks and the sidecar see all that the pages show, also those that gain nothing", async () => {
  using folder = scratchFolder();
  const input = folder.write("in.pdf", STAMPED),
    output = folder.join("out.pdf"),
    sidecar = folder.join("out.txt");
  const checked = await runPlaten([
    "ocr",
    input,
    "--skip-text",
    "-o",
    output,
    "--reject",
    "balance",
  ]);
  assert.equal(checked.status, 1);
  const { status, stderr } = await runPlaten([
    "ocr",
    input,
    "--skip-text",
    "-o",
    output,
    "--sidecar",
    sidecar,
  ]);
  assert.deepEqual([status, stderr, Deno.readFileSync(output)], [0, "", STAMPED]);
  assert.equal(
    Deno.readTextFileSync(sidecar),
    `${SCANNED.join("\n")}\n\nDOC-000417\n\fNever scanned\n`,
  );
});

Deno.test("--pages in place keeps the other pages", async () => {
  using folder = scratchFolder();
  const path = folder.write("in.pdf", STAMPED);
  assert.equal((await runPlaten(["ocr", path, "--pages", "1", "-o", path])).status, 0);
  const pdf = Deno.readFileSync(path);
  assert(startsWith(pdf, STAMPED));
  assert.deepEqual(linesIn(pdf), ["DOC-000417", "Never scanned", ...SCANNED]);
});

Deno.test("a batch on several threads takes the flags and the password, and passes warnings on", async () => {
  using folder = scratchFolder();
  const layered = pdfOf([SCAN + typed("liarb0ur", 10, 131, "3 Tr")]);
  for (const name of "abcd") folder.write(`in/${name}.pdf`, layered);
  folder.write("in/e.pdf", peer("qpdf --encrypt ' pass wörd' owner 256 -- in -", layered));
  folder.write("in/f.pdf", signedPdf(SCAN));
  const key = folder.write("key", "\ufeff pass wörd\r\nnot this\r\n");
  const { status, stderr } = await runPlaten([
    ...["ocr", folder.join("in"), "--out-dir", folder.join("out"), "-f", "pdf", "-j", "2"],
    ...["--redo-ocr", "--password-file", key],
  ], { env: { PLATEN_PDF_PASSWORD: "the file wins" } });
  assert.deepEqual([status, /f\.pdf: it is signed/.test(stderr)], [0, true], stderr);
  const [plain, locked] = ["a", "e"].map((name) =>
    Deno.readFileSync(folder.join(`out/${name}.pdf`))
  );
  assert.deepEqual([linesIn(plain), linesIn(locked, "-opw owner")], [SCANNED, SCANNED]);
  peerText("qpdf --requires-password in", locked);
});

Deno.test("the password may be in the environment; without one, or with clashing flags, nothing is written", async () => {
  using folder = scratchFolder();
  const input = folder.write("in.pdf", peer("qpdf --encrypt open owner 256 -- in -", STAMPED));
  const env = { PLATEN_PDF_PASSWORD: "open" }, output = ["-o", folder.join("out.pdf")];
  assert.equal(
    (await runPlaten(["ocr", input, "--pages", "2", "--force-ocr"], { env })).stdout,
    "Never scanned\n",
  );
  const cases = [
    [[], 3, /in\.pdf: .*--password-file or PLATEN_PDF_PASSWORD/],
    [["--password-file", folder.join("absent")], 3, /absent: No such file/],
    [["--redo-ocr", "--force-ocr"], 2, /do not go together/],
  ];
  for (const [flags, wanted, message] of cases) {
    const { status, stderr } = await runPlaten(["ocr", input, ...flags, ...output]);
    assert.deepEqual(
      [status, message.test(stderr), folder.list()],
      [wanted, true, ["in.pdf"]],
      stderr,
    );
  }
});
