import assert from "node:assert/strict";
import { decodeImage } from "../../../mod.ts";
import { drawPage, succeed } from "../../support/pages.ts";
import { runPlaten } from "../../support/platen.ts";
import { scratchFolder } from "../../support/scratch.ts";

function checkTest(name, check) {
  Deno.test(name, async () => {
    using folder = scratchFolder();
    await drawPage(folder.join("shot.png"));
    await check((...args) => runPlaten(["ocr", "shot.png", ...args], { cwd: folder.path }), folder);
  });
}

checkTest("checks that hold are silent", async (ocr, folder) => {
  folder.write("wanted.txt", "\ufeffOrder 58213\r\n\r\n  signed   copy\r\n");
  const { status, stdout, stderr } = await ocr(
    ...[
      "--expect",
      "Company The balance",
      "--expect-regex",
      "\\b\\d{3} euros",
      "--reject",
      "Error",
    ],
    ...["--expect-file", "wanted.txt", "--min-confidence", "80"],
  );
  assert.deepEqual([status, stdout, stderr], [0, "", ""]);
});

checkTest("a failure shows the nearest text and where it is", async (ocr) => {
  const { status, stderr } = await ocr(
    "--expect",
    "741 euros",
    "--reject",
    "March",
    "--expect-regex",
    "^x",
  );
  assert.equal(status, 1);
  assert.match(
    stderr,
    /shot.png: expect "741 euros": the nearest is "740 euros" at 3\d\d,12\d,2\d\d,3\d \(1 edit away/,
  );
  assert.match(stderr, /reject "March": found "March" at /);
  assert.match(stderr, /expect \/\^x\/: nothing like it/);
});

checkTest("tolerance, region and confidence each move the verdict", async (ocr) => {
  const status = async (...args) => (await ocr(...args)).status;
  assert.equal(await status("--expect", "741 euro5", "--tolerance", "1"), 1);
  assert.equal(await status("--expect", "741 euro5", "--tolerance", "2"), 0);
  assert.equal(await status("--reject", "Marsh", "--tolerance", "1"), 1);
  assert.equal(await status("--expect", "Order", "--region", "0,100,1500,230"), 1);
  assert.equal(await status("--expect", "Kindly", "--region", "0,100,1500,230"), 0);
  assert.equal(
    await status("--expect", "Kindly return the signed copy", "--min-confidence", "100"),
    1,
  );
  assert.equal(await status("--expect", ""), 2);
  assert.equal(await status("--expect-regex", "("), 2);
  assert.equal(await status("--junit", "out.xml"), 2);
});

checkTest("--junit and --annotate report passes, failures and bad files", async (ocr, folder) => {
  folder.write("bad.png", "nonsense");
  const flags = [
    "--expect",
    "Order",
    "--expect",
    "<Kindly>",
    "--junit",
    "out.xml",
    "--annotate",
    "out.png",
  ];
  assert.equal((await ocr("bad.png", ...flags)).status, 3);
  const counts = "concat(count(//testcase), count(//failure), count(//error), //failure/../@name)";
  const { stdout } = await succeed("libxml2-utils", "xmllint", [
    "--xpath",
    counts,
    folder.join("out.xml"),
  ]);
  assert.equal(stdout.trim(), '311expect "<Kindly>"');

  const { width, data } = await decodeImage(Deno.readFileSync(folder.join("out.png")));
  const rowsWith = (red, green) => {
    const at = data.findIndex((level, i) => i % 3 === 0 && level === red && data[i + 1] === green);
    return Math.round(at / 3 / width / 10) * 10;
  };
  assert.deepEqual([rowsWith(0, 160), rowsWith(230, 30)], [40, 200]);
});

checkTest("a number is found only whole, and a hyphenated word is found", async (ocr, folder) => {
  await drawPage(folder.join("shot.png"), [
    "Total: 100 items, 10 tests failed",
    "Sum 7.50 for the trans-",
    "action",
  ]);
  const absent = ["Total: 10", "0 tests failed", "Sum 7"],
    there = ["Total: 100", "fail", "transaction"];
  const each = (flag, texts) => texts.flatMap((text) => [flag, text]);
  const passing = await ocr(...each("--expect", there), ...each("--reject", absent));
  assert.deepEqual([passing.status, passing.stderr], [0, ""]);
  const failing = await ocr(...each("--expect", absent), ...each("--reject", there));
  assert.deepEqual([failing.status, failing.stderr.trim().split("\n").length], [1, 6]);
});

checkTest("a text that can never be read is bad usage", async (ocr, folder) => {
  const { status, stderr } = await ocr("--reject", "Error", "-C", "0-9", "-o", "out.txt");
  assert.deepEqual([status, folder.list()], [2, ["shot.png"]]);
  assert.match(stderr, /--reject "Error" can never be found: .*-C.* "Ero"/);
  assert.equal((await ocr("--reject", "አማር")).status, 2);
  assert.equal((await ocr("--reject", "አማር", "--barcodes")).status, 0);
});

checkTest("--reject says so when the picture has no text at all", async (ocr, folder) => {
  await drawPage(folder.join("shot.png"), []);
  const { status, stderr } = await ocr("--reject", "Error", "--reject", "Fail", "--junit", "j.xml");
  assert.equal(status, 0);
  assert.match(
    stderr,
    /^platen: shot.png: reject "Error", reject "Fail" hold only because no text/,
  );
  assert.match(Deno.readTextFileSync(folder.join("j.xml")), /<system-err>.* no text at all/);
});
