import assert from "node:assert/strict";
import { decodeImage, Engine, pageText } from "../../mod.ts";
import { drawPage, lettering } from "../support/pages.ts";
import { scratchFolder } from "../support/scratch.ts";

async function read(lines, options) {
  using folder = scratchFolder(), engine = new Engine({ threads: 1 });
  const path = await drawPage(folder.join("page.png"), lines, { size: "1500x420", ...options });
  return await engine.recognise(await decodeImage(Deno.readFileSync(path)));
}

const CASES = {
  "Liberation-Serif": ["Account NL00RABN0000300010", "Reference 00000000000417", "a modern kettle"],
  "DejaVu-Sans": ["Commit 2fb1eefc633b", "IBAN DE00 1000 0001 0110", "Order BOOK-0010"],
  "DejaVu-Sans-Mono": [
    "P<UTAWINTER<<ROSE<<<<<<<<<<<<<<<<<<<<<<<<<<<",
    'def ferry_times(rows): return rows["all"] || 0',
    "$ cat ~/ferry/*.txt | wc -c",
  ],
};

for (const [font, lines] of Object.entries(CASES)) {
  Deno.test(`codes, long runs and program text in ${font} are read exactly`, async () => {
    const page = await read(lines, { font });
    assert.deepEqual(pageText(page).split("\n").filter(Boolean), lines);
  });
}

Deno.test("raised digits do not join the number before them", async () => {
  const page = await read(["About 10⁶ cells on 120 m² in 1987.²⁸ Then"], { font: "DejaVu-Serif" });
  assert.equal(pageText(page), "About 10⁶ cells on 120 m² in 1987.²⁸ Then\n");
});

Deno.test("a degree sign stays one", async () => {
  for (const font of ["DejaVu-Serif", "Liberation-Sans"]) {
    assert.equal(
      pageText(await read(["Turn it by 10° at 26°C"], { font })),
      "Turn it by 10° at 26°C\n",
    );
  }
});

Deno.test("struck-out words are read, and marked", async () => {
  const then = [...lettering(["winter storage"], { y: 160 }), "-draw", "rectangle 36,146 350,148"];
  const { blocks } = await read(["summer garden"], { then });
  const words = blocks.flatMap(({ lines }) => lines).flatMap(({ words }) => words);
  assert.deepEqual(
    words.map(({ text, struck }) => [text, struck]),
    [["summer", false], ["garden", false], ["winter", true], ["storage", true]],
  );
});
