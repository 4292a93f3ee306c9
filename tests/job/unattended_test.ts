import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { drawBarcode, drawPage, magick, pdfText, succeed } from "../support/pages.ts";
import { runPlaten, spawnPlaten } from "../support/platen.ts";
import { finish } from "../support/process.ts";
import { scratchFolder } from "../support/scratch.ts";

const WATCH = "watch in --out-dir out --once --settle 0";

function folderTest(name, check) {
  Deno.test(name, async () => {
    using folder = scratchFolder();
    const options = { cwd: folder.path, env: { XDG_CONFIG_HOME: folder.path } };
    await check({
      folder,
      draw: (name, text) => drawPage(folder.write(name, ""), [text], { size: "700x120" }),
      platen: (line) => runPlaten(line.split(" "), options),
      start: (line) => spawnPlaten(line.split(" "), options),
      sh: (script) => succeed("bash", "bash", ["-c", script], options),
    });
  });
}

async function until(condition) {
  for (let tries = 0; !condition(); tries++) {
    assert(tries < 12000, "it never happened");
    await new Promise((resolve) => setTimeout(resolve, 5));
  }
}

folderTest(
  "a file that kills the watcher three times is set aside, and the next is read",
  async ({ folder, draw, platen, start }) => {
    await draw("in/b.png", "The second");
    const triesAtA = () => {
      try {
        return JSON.parse(Deno.readTextFileSync(folder.join("in/.platen-watch.json"))).files
          .find(({ name }) => name === "a.pbm").tries;
      } catch {
        return 0;
      }
    };
    // Far more pages than are read before the watcher is killed.
    const page = Buffer.from(await magick(folder.join("in/b.png"), "pbm:-"));
    folder.write("in/a.pbm", Buffer.concat(new Array(1000).fill(page)));
    for (let tries = 1; tries <= 3; tries++) {
      const watcher = start(WATCH), ending = finish(watcher);
      await until(() => triesAtA() === tries);
      watcher.kill("SIGKILL");
      await ending;
    }
    const { status, stderr } = await platen(WATCH);
    assert.deepEqual([status, folder.list("out"), folder.list("in/failed")], [0, ["b.txt"], [
      "a.pbm",
      "a.pbm.reason.txt",
    ]]);
    assert.match(stderr, /in\/a.pbm: platen was killed 3 times/);
    assert(!folder.list("in").includes(".platen-watch.json"));
  },
);

folderTest(
  "a later run clears the temporary file of a killed run, and not that of a living one",
  async ({ folder, draw, platen, start }) => {
    await draw("a.png", "A page");
    const parts = () => folder.list().filter((name) => name.endsWith(".part"));
    // Each waits for its standard input, with its output open.
    const killed = start("ocr -o killed.txt");
    await until(() => parts().length === 1);
    const living = start("ocr -o living.txt");
    await until(() => parts().length === 2);
    killed.kill("SIGKILL");
    await finish(killed);
    const foreign = [1, 2].map(() => `.platen-${crypto.randomUUID()}.part`);
    folder.write(foreign[0], "");
    Deno.utimeSync(folder.write(foreign[1], ""), 0, 0);
    await platen("ocr a.png -o later.txt");
    assert.deepEqual([parts().length, parts().includes(foreign[0])], [2, true]);
    assert.equal((await finish(living, Deno.readFileSync(folder.join("a.png")))).status, 0);
    assert.equal(Deno.readTextFileSync(folder.join("living.txt")), "A page\n");
  },
);

folderTest(
  "names that are not UTF-8 are reported, a named pipe is passed over, and the rest go on",
  async ({ folder, draw, platen, sh }) => {
    await draw("in/z.png", "A page");
    await sh(`cd in; bad=$(printf 'M\\374ller'); mkdir $bad; cp z.png $bad.png; mkfifo pipe.png`);
    try {
      const batch = await platen("ocr in --out-dir text");
      assert.deepEqual([batch.status, folder.list("text")], [3, ["z.txt"]]);
      assert.equal(batch.stderr.match(/M.ller(.png)?: the name is not UTF-8/g).length, 2);
      assert.match(batch.stderr, /pipe.png: passed over/);
      await sh("mkdir piped; mkfifo piped/1.png");
      assert.match(
        (await platen("adf -d file:piped -o x.pdf")).stderr,
        /1.png: not a regular file/,
      );
      const { stderr } = await platen(`${WATCH} --report report`);
      assert.deepEqual([
        stderr.match(/M.ller.png: the name is not UTF-8/g).length,
        folder.list("out"),
      ], [1, ["z.txt"]]);
      assert.match(Deno.readTextFileSync(folder.join("report")), /ller.png","status":"failed"/);
    } finally {
      await sh("rm -r in");
    }
  },
);

folderTest(
  "saved settings open with a byte-order mark and in UTF-16",
  async ({ folder, platen }) => {
    const text = '\ufeff{"version": 1, "device": "test:0", "options": {}}';
    const wide = () => Buffer.from(text, "utf16le");
    for (const bytes of [Buffer.from(text), wide(), wide().swap16()]) {
      folder.write("platen/settings/s.json", bytes);
      const { status, stderr } = await platen("scan --settings s -o a.png");
      assert.deepEqual([status, stderr], [0, ""]);
    }
  },
);

folderTest(
  "watch parts a file at its separator sheets, and says which it left out",
  async ({ folder, draw, platen }) => {
    const [code, ...pages] = [
      await drawBarcode(folder.join("code.png"), "NEXT-1"),
      await draw("1.png", "The first"),
      await draw("2.png", "The second"),
    ];
    await magick(code, pages[0], code, pages[1], pages[0], folder.write("in/a.tif", ""));
    await platen("convert in/a.tif -o in/b.pdf");
    const { status, stderr } = await platen(
      `${WATCH} -f pdf --split-on-barcode NEXT --report report`,
    );
    assert.equal(status, 0);
    assert.equal(stderr.match(/dropped as separator sheets: pages 1, 3;/g).length, 2);
    assert.deepEqual(folder.list("out"), ["a-2.pdf", "a.pdf", "b-2.pdf", "b.pdf"]);
    for (const stem of "ab") {
      const words = async (name) =>
        (await pdfText(folder.join("out", name))).match(/first|second|\f/g);
      assert.deepEqual(await words(`${stem}.pdf`), ["first", "\f"]);
      assert.deepEqual(await words(`${stem}-2.pdf`), ["second", "\f", "first", "\f"]);
    }
    const { outputs, separators } = JSON.parse(
      Deno.readTextFileSync(folder.join("report")).split("\n")[0],
    );
    assert.deepEqual([outputs, separators], [["out/a.pdf", "out/a-2.pdf"], [1, 3]]);
  },
);
