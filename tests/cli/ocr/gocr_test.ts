import assert from "node:assert/strict";
import {
  drawColumns,
  drawPage,
  LEFT_COLUMN,
  LINES,
  magick,
  RIGHT_COLUMN,
  TEXT,
  wordsOf,
} from "../../support/pages.ts";
import { runPlaten } from "../../support/platen.ts";
import { scratchFolder } from "../../support/scratch.ts";

/** Runs `check` with a gocr that works in a folder with page.pgm. */
function gocrTest(name, check) {
  Deno.test(name, async () => {
    using folder = scratchFolder();
    const page = Deno.readFileSync(await drawPage(folder.join("page.pgm")));
    const gocr = (line, stdin) =>
      runPlaten(Array.isArray(line) ? line : line.split(" "), {
        alias: "gocr",
        cwd: folder.path,
        stdin,
      });
    await check({ gocr, folder, page, read: (name) => Deno.readTextFileSync(folder.join(name)) });
  });
}

gocrTest(
  "the command lines of gocr's clients give the text and nothing else",
  async ({ gocr, page, read }) => {
    for (
      const line of ["page.pgm", "-l 180 -d 2 -i page.pgm", "-f UTF8 page.pgm", "-", "-f UTF8", [
        "-C",
        "",
      ], "-m 8 -m 80 -"]
    ) {
      const { status, stdout, stderr } = await gocr(line, page);
      assert.deepEqual([status, stdout, stderr], [0, TEXT, ""], `${line}`);
    }
    await gocr("page.pgm -o out.xml");
    assert.equal(read("out.xml"), TEXT);
    assert.match((await gocr("-h")).stderr, /gocr \d+\.\d+/);
    assert.match((await gocr("-V")).stdout, /^\d+\.\d+/);
  },
);

gocrTest("-C, -n, -u, -a and -s shape the text", async ({ gocr }) => {
  const digits = (await gocr("-C 0123456789-- -u # page.pgm")).stdout;
  assert.match(digits, /^[\d#\s-]* 58213 [\d#\s-]* 740 [\d#\s-]*$/);
  assert.equal(wordsOf(digits).length, wordsOf(TEXT).length);
  assert.match((await gocr("-n 1 page.pgm")).stdout, /^[\d_\s]* 58213 [\d_\s]*$/);
  assert.match((await gocr("-a 100 -u ? page.pgm")).stdout, /\?/);
  assert.equal((await gocr("-a 50 page.pgm")).stdout, TEXT);
  assert.equal((await gocr("-s 300 page.pgm")).stdout, TEXT.replaceAll(" ", ""));
});

gocrTest("-l and -d decide what counts as print", async ({ gocr, folder }) => {
  await drawPage(folder.join("grey.pgm"), LINES, { then: ["+level", "50%,100%"] });
  assert.equal((await gocr("-l 200 grey.pgm")).stdout, TEXT);
  assert.equal((await gocr("-l 100 grey.pgm")).stdout, "");
  assert.equal((await gocr("-d 5000 page.pgm")).stdout, "");
});

gocrTest("layout analysis is off under gocr's name until -m 4", async ({ gocr, folder }) => {
  await drawColumns(folder.join("columns.png"));
  assert.equal(
    (await gocr("columns.png")).stdout.split("\n")[0],
    `${LEFT_COLUMN[0]} ${RIGHT_COLUMN[0]}`,
  );
  assert.deepEqual(
    wordsOf((await gocr("-m 4 columns.png")).stdout),
    wordsOf([...LEFT_COLUMN, ...RIGHT_COLUMN].join(" ")),
  );
});

gocrTest(
  "XML has a box for each character, and for marks that are not letters",
  async ({ gocr, folder }) => {
    await drawPage(folder.join("marks.pgm"), ["Answer sheet"], {
      then: ["-draw", "circle 1400,250 1430,250"],
    });
    const boxes = [
      ...(await gocr("-f XML -d 9 marks.pgm")).stdout.matchAll(
        /^ <box x="(\d+)" y="(\d+)" dx="(\d+)" dy="(\d+)" value="(.*?)"/gm,
      ),
    ];
    assert.equal(boxes.slice(0, -1).map((box) => box[5]).join(""), "Answersheet");
    boxes.at(-1).slice(1, 5).forEach((value, i) =>
      assert(Math.abs(value - [1370, 220, 61, 61][i]) <= 3, boxes.at(-1)[0])
    );
  },
);

gocrTest("-v, -c, -e and -x report without disturbing the text", async ({ gocr, folder, read }) => {
  const { stdout, stderr } = await gocr("-v 31 -v 32 -c K7 -e log -x progress page.pgm");
  assert.deepEqual([stdout, stderr], [TEXT, ""]);
  assert.deepEqual([...read("log").matchAll(/^# box .* "(.)"/gm)].map((box) => box[1]), ["7", "K"]);
  assert.match(
    read("log"),
    /^# debug: reading 1500 x 330.*^# line 3 .*^\.*#{3,}\.+#{3,}.*^# read as "K"/ms,
  );
  assert.match(
    read("progress"),
    /^ progress decode +1 \/ 6 {2}time\[s\].*^ progress write +6 \/ 6/ms,
  );
  for (const name of ["out10.png", "out20.png", "out30.png"]) {
    assert.equal(
      new TextDecoder().decode(await magick(folder.join(name), "-format", "%G", "info:")),
      "1500x330",
    );
  }
  assert.match((await gocr("-x 2 page.pgm")).stderr, /^ progress decode/);
  assert.match((await gocr("-e - missing.pgm")).stdout, /^gocr: missing.pgm: No such file/);
});

Deno.test("each kind of failure has its status, names its cause and leaves the output alone", async () => {
  using folder = scratchFolder();
  const page = await drawPage(folder.join("page.png")), output = folder.write("out.txt", "keep");
  const cut = folder.write("cut.png", Deno.readFileSync(page).subarray(0, 900));
  const cases = [
    [2, /unknown option --nonsense/, "--nonsense"],
    [2, /--format takes one of/, page, "-f", "doc"],
    [2, /--region takes/, page, "--region", "1,2,3"],
    [3, /cut.png: the file is truncated/, page, cut],
    [3, /page.png: 1500 x 330 pixels is over the limit/, page, "--max-pixels", "1000"],
    [3, /page.png: the region at 2000,0 lies outside/, page, "--region", "2000,0,5,5"],
    [4, /side.txt: No such file/, page, "--sidecar", folder.join("none/side.txt")],
  ];
  for (const [status, message, ...args] of cases) {
    const result = await runPlaten(["ocr", ...args, "-o", output]);
    assert.equal(result.status, status, result.stderr);
    assert.match(result.stderr, message);
    assert.doesNotMatch(result.stderr, /^ +at /m);
    assert.deepEqual([Deno.readTextFileSync(output), folder.list()], ["keep", [
      "cut.png",
      "out.txt",
      "page.png",
    ]]);
  }
  const { status, stdout } = await runPlaten(["ocr", page, cut, page]);
  assert.deepEqual([status, stdout], [3, `${TEXT}\f${TEXT}`]);
});
