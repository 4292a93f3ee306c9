import assert from "node:assert/strict";
import { COMMANDS } from "../../cli/commands.ts";
import { succeed } from "../support/pages.ts";
import { runPlaten } from "../support/platen.ts";
import { scratchFolder } from "../support/scratch.ts";

const NAMES = COMMANDS.filter(({ hidden }) => !hidden).map(({ name }) => name);

Deno.test("every command is in the overview, and has help with an example", async () => {
  const overview = (await runPlaten(["--help"])).stdout;
  for (const name of NAMES) {
    assert.match(overview, new RegExp(`^  ${name} `, "m"));
    const { status, stdout } = await runPlaten([name, "--help"]);
    assert.equal(status, 0, name);
    assert.match(stdout, new RegExp(`^Usage: platen ${name}.*Examples:.*platen ${name}`, "s"));
  }
});

Deno.test("a mistyped command or flag gets a suggestion, but not from the old tools", async () => {
  const complaint = async (line, alias) => (await runPlaten(line.split(" "), { alias })).stderr;
  assert.match(await complaint("orc"), /did you mean ocr\?/);
  assert.match(await complaint("ocr --expcet x"), /did you mean --expect\?/);
  assert.match(await complaint("ocr --skip"), /did you mean --skip-text or --skip-existing\?/);
  assert.match(await complaint("scan -d test --resoluton 50"), /did you mean --resolution\?/);
  assert.doesNotMatch(await complaint("ocr --zebra"), /did you mean/);
  assert.doesNotMatch(await complaint("-d test --resoluton 50", "scanimage"), /did you mean/);
});

Deno.test("groff sets the manual page without a warning", async () => {
  const stdin = (await runPlaten(["man"])).stdout;
  const { stdout, stderr } = await succeed("groff-base", "groff", [
    "-man",
    "-Tascii",
    "-ww",
    "-P-cbou",
  ], { stdin });
  assert.equal(stderr, "");
  for (const text of ["PLATEN OCR", "-C, --characters SET", "--sane-port", "--skip-blank"]) {
    assert(stdout.includes(text), text);
  }
});

Deno.test("bash and fish complete commands and flags, and zsh accepts its script", async () => {
  using folder = scratchFolder();
  const script = async (shell) =>
    folder.write(shell, (await runPlaten(["completions", shell])).stdout);
  const env = { HOME: folder.path },
    ask = 'source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _platen; echo "${COMPREPLY[@]}"';
  const bash = await script("bash"),
    complete = async (...words) =>
      (await succeed("bash", "bash", ["-c", ask, bash, ...words])).stdout;
  assert.equal(await complete("platen", "wa"), "watch\n");
  assert.equal(await complete("platen", "ocr", "--expect-"), "--expect-regex --expect-file\n");
  const fish = await succeed("fish", "fish", [
    "-N",
    "-c",
    "source $argv[1]; complete -C 'platen adf --skip'",
    await script("fish"),
  ], { env });
  assert.match(fish.stdout, /^--skip-blank\t/);
  const load = 'autoload compinit; compinit -Du; source "$0"; echo $_comps[platen]';
  assert.equal(
    (await succeed("zsh", "zsh", ["-fc", load, await script("zsh")], { env })).stdout,
    "_platen\n",
  );
});

Deno.test("doctor says what is there and what is missing", async () => {
  using folder = scratchFolder();
  const { status, stdout } = await runPlaten(["doctor", "--list"], { env: { PATH: folder.path } });
  assert.equal(status, 0);
  assert.match(stdout, /^ok +OCR .*^missing +PostScript .*install ghostscript.*^ok +sane /ms);
  assert.match(
    stdout,
    /^missing +configuration +-L leaves out escl, wsd, microtek2, net.*^ok +scanner +test:0/ms,
  );
});
