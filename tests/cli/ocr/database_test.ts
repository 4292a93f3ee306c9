import assert from "node:assert/strict";
import { drawPage, LINES, succeed, TEXT } from "../../support/pages.ts";
import { runPlaten } from "../../support/platen.ts";
import { scratchFolder } from "../../support/scratch.ts";

const SEGMENTS = "/usr/share/fonts/truetype/dseg/DSEG7Classic-Regular.ttf";

function inFolder(folder) {
  const options = (stdin) => ({ cwd: folder.path, stdin });
  return {
    ours: (line, stdin) => runPlaten(line.split(" "), { alias: "gocr", ...options(stdin) }),
    theirs: (line, stdin) => succeed("gocr", "gocr", line.split(" "), options(stdin)),
  };
}

for (const [teacher, pupil] of [["theirs", "ours"], ["ours", "theirs"]]) {
  Deno.test(`a glyph database made by ${teacher === "ours" ? "platen works in gocr" : "gocr works in platen"}`, async () => {
    using folder = scratchFolder();
    const gocr = inFolder(folder), font = "DejaVu-Sans";
    folder.write("db/db.lst", "");
    await drawPage(folder.join("lesson.pgm"), ["♣ ♥ Ж Ω R"], { font });
    await drawPage(folder.join("exam.pgm"), ["RΩ♥Ж♣R"], { font });
    await gocr[teacher]("-m 386 -p db/ -i lesson.pgm", "♣\nheart\nЖ\nΩ\nR\n");
    assert.equal(folder.list("db").length, 6);
    assert.equal((await gocr[pupil]("-m 258 -p db/ -i exam.pgm")).stdout.trim(), "RΩheartЖ♣R");
  });
}

Deno.test("seven-segment digits are taught once, and then read at another size beside ordinary text", async () => {
  using folder = scratchFolder();
  const { ours } = inFolder(folder);
  await drawPage(folder.join("lesson.pgm"), ["0123456789"], {
    font: SEGMENTS,
    size: "900x200",
    y: 120,
  });
  const lesson = await ours("-m 386 -p new/db lesson.pgm", "0\n1\n2\n3\n4\n5\n6\n7\n8\n9\n");
  assert.equal(lesson.stdout, "0123456789\n");
  const then = ["-font", SEGMENTS, "-pointsize", "70", "-annotate", "+40+300", "9081726354"];
  await drawPage(folder.join("meter.pgm"), ["Meter reading"], { then });
  assert.equal(
    (await ours("-m 2 -p new/db/ meter.pgm")).stdout.replace("\n\n", "\n"),
    "Meter reading\n9081726354\n",
  );
  assert.equal(
    (await ours("-m 258 -p new/db/ meter.pgm")).stdout.replace(/[_\s]/g, ""),
    "9081726354",
  );
});

Deno.test("only glyphs in doubt are asked about, and Alt+Enter stores nothing", async () => {
  using folder = scratchFolder();
  const { ours } = inFolder(folder);
  await drawPage(folder.join("page.pgm"), LINES);
  assert.deepEqual(
    await ours("-m 130 -a 50 page.pgm", "x\n").then(({ stdout, stderr }) => [stdout, stderr]),
    [TEXT, ""],
  );
  await drawPage(folder.join("sign.pgm"), ["♣ ♣ ♣"], { font: "DejaVu-Sans" });
  assert.equal((await ours("-m 386 sign.pgm", "club\x1b\n")).stdout, "club club club\n");
  assert(!folder.list().includes("db"));
});

Deno.test("an empty database knows nothing, and a faulty one is named", async () => {
  using folder = scratchFolder();
  const { ours } = inFolder(folder);
  await drawPage(folder.join("page.pgm"), ["ABC DE"]);
  folder.write("db/db.lst", "");
  assert.equal((await ours("-m 258 page.pgm")).stdout, "___ __\n");
  folder.write("db/db.lst", "gone.pbm x\n");
  const { status, stderr } = await ours("-m 2 page.pgm");
  assert.equal(status, 3);
  assert.match(stderr, /db\/gone.pbm: No such file/);
});
