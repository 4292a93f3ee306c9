import assert from "node:assert/strict";
import { drawPage, succeed } from "../support/pages.ts";
import { ROOT, runPlaten } from "../support/platen.ts";
import { scratchFolder } from "../support/scratch.ts";

Deno.test("a typical slip gets its remedy", async () => {
  using folder = scratchFolder();
  folder.write("stack/a.png", "");
  for (
    const [line, remedy] of [
      ["shot.png --expect OK", "platen ocr shot.png --expect OK"],
      ["stack", "platen ocr stack"],
      ["ocr -l deu+eng a.png", "--lang deu+eng"],
      ["ocr --language deu a.png", "--lang?"],
      ["ocr stack/a.png out.pdf", "-o out.pdf"],
      ["scan -d test --dpi 300", "--resolution?"],
      ["scan -d test page.png", "-o page.png"],
      ["adf -d stack", "-d file:stack"],
      ["adf -d stack -o out.pdf", "-d file:stack"],
    ]
  ) {
    const { status, stderr } = await runPlaten(line.split(" "), { cwd: folder.path });
    assert(status > 1 && stderr.endsWith(`${remedy}\n`), `${line}: ${status}, ${stderr}`);
  }
});

Deno.test("on a terminal, jobs show their progress and leave one line", async () => {
  using folder = scratchFolder();
  for (const [i, lines] of [["The first"], [], ["The third"]].entries()) {
    await drawPage(folder.write(`in/${i}.png`, ""), lines, { size: "800x400", x: 100, y: 200 });
  }
  const platen = Deno.env.get("PLATEN_EXECUTABLE") ?? `${Deno.execPath()} run -A ${ROOT}/main.ts`;
  /** What passed on the status line, and what stays on the screen. */
  const onTerminal = async (line) => {
    const options = { cwd: folder.path, env: { TERM: "xterm" } };
    const { stdout } = await succeed("bsdutils", "script", [
      "-qec",
      `${platen} ${line}`,
      "/dev/null",
    ], options);
    const rows = stdout.split("\r\n").map((row) => row.split("\r\x1b[K"));
    return [
      rows.flatMap((row) => row.slice(0, -1)).join("|"),
      rows.map((row) => row.at(-1)).join("\n"),
    ];
  };
  const [feeding, fed] = await onTerminal("adf -d file:in --skip-blank -o out.pdf");
  assert.match(feeding, /1 page so far.*3 pages so far/);
  assert.match(fed, /^platen: dropped as blank: page 2; .*\n2 pages, 1 dropped: out.pdf\n$/);
  const [reading, read] = await onTerminal("ocr out.pdf -o read.pdf");
  assert.match(reading, /out.pdf: page 1\b.*out.pdf: page 2\b/);
  assert.equal(read, "2 pages: read.pdf\n");
  const [batch, ended] = await onTerminal("ocr in --out-dir text");
  assert.match(batch, /0 of 3 files.*3 of 3 files/);
  assert.equal(ended, "3 pages in 3 files, 0 skipped, 0 failed: text\n");
});
