/**
 * Loading a script costs over half a millisecond, and a command shares code with so many others that
 * it would need forty. So the program is bundled again for each command whose start-up matters,
 * with what that command always needs in one script. Every edition holds the whole program, so a
 * wrong choice between them is only slower.
 */

export interface Edition {
  readonly name: string;
  /** The commands and the names of links that choose it. */
  readonly callers: readonly string[];
  /** The modules that go into its one script, with all that they import statically. */
  readonly core: readonly string[];
}

const START = ["ffi/system_codecs.ts", "cli/commands.ts", "cli/invoked_name.ts"];
const USUAL_CODECS = ["png", "jpeg", "tiff", "fax", "pnm"].map((name) => `image/codecs/${name}.ts`);
const READING = [...USUAL_CODECS, "ocr/model/crisp_scout.ts", "ocr/model/proofreader.ts"];

export const EDITIONS: readonly Edition[] = [
  {
    name: "reading",
    callers: ["ocr", "gocr"],
    core: [
      ...START,
      "cli/ocr.ts",
      "document/text/plain.ts",
      ...READING,
    ],
  },
  {
    name: "standing-in",
    callers: ["tesseract"],
    core: [
      ...START,
      "cli/tesseract.ts",
      "document/text/hocr.ts",
      "document/pdf/text_only_writer.ts",
      ...READING,
    ],
  },
  {
    name: "scanning",
    callers: ["scan", "scanimage", "adf", "scanadf"],
    core: [
      ...START,
      "cli/scan.ts",
      "cli/adf.ts",
      "backends/test/backend.ts",
      "image/codecs/pnm_encoder.ts",
    ],
  },
];

/** The script that picks an edition, or else the last. Deno would read ahead all that a template could name. */
export function chooser(editions: readonly Edition[]): string {
  const table = editions.flatMap(({ name, callers }) => callers.map((caller) => [caller, name]));
  return `const editions = new Map(${JSON.stringify(table)});
const link = Deno.env.get("PLATEN_ARGV0")?.replace(/.*\\//, "");
const edition = editions.get(link) ?? editions.get(Deno.args[0]) ?? "${editions.at(-1)!.name}";
await import(["./", edition, ".js"].join(""));
`;
}
