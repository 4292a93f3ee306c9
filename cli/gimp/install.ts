/**
 * `platen link --gimp`. Two files go into GIMP's folder: a Script-Fu script, which has the dialog
 * but cannot start a program, and a plug-in for it to call, which starts platen.
 */

import { causeOf, OutputError, UsageError } from "../../base/errors.ts";
import { writeOutput, writeStdout } from "../../base/files.ts";
import { exists, makeFolder } from "../../base/paths.ts";
import { PAPER_NAMES } from "../../scan/paper_size.ts";

/** A file that has this line is ours to replace. */
const MARK = "Written by platen link --gimp, which also renews it.";

/** GIMP makes these only if its folder is not there yet, and complains on leaving without them. */
const DATA_FOLDERS = [
  "brushes",
  "dynamics",
  "gradients",
  "palettes",
  "patterns",
  "tmp",
  "tool-presets",
];

const MODES = ["Color", "Gray", "Lineart"];
const RESOLUTIONS = [75, 100, 150, 200, 300, 400, 600, 1200, 2400];

const list = (items: readonly (string | number)[]) =>
  `'(${items.map((item) => JSON.stringify(item)).join(" ")})`;
const choice = (label: string, items: readonly (string | number)[]) =>
  `SF-OPTION "${label}" ${list(["As it is set", ...items.map(String)])}`;

const SCRIPT = `; ${MARK}

(define (script-fu-platen-scan device settings source mode resolution paper options)
  (let ((image (car (plug-in-platen-scan RUN-NONINTERACTIVE device settings source
                      (list-ref ${list(["", ...MODES])} mode)
                      (list-ref ${list([0, ...RESOLUTIONS])} resolution)
                      (list-ref ${list(["", ...PAPER_NAMES])} paper)
                      options))))
    ; In a batch there is no display to open.
    (catch #f (gimp-display-new image))
    image))

(script-fu-register "script-fu-platen-scan" "Scan with _platen..."
  "Scan a page to a new image" "platen" "platen" "" ""
  SF-STRING "Device (empty: the first found)" ""
  SF-STRING "Saved settings (empty: none)" ""
  SF-STRING "Source (empty: as it is set)" ""
  ${choice("Mode", MODES)}
  ${choice("Resolution in dpi", RESOLUTIONS)}
  ${choice("Paper", PAPER_NAMES)}
  SF-STRING "More options of platen scan" "")
(script-fu-menu-register "script-fu-platen-scan" "<Image>/File/Create/Acquire")

(define (script-fu-platen-list)
  (gimp-message (car (plug-in-platen-list RUN-NONINTERACTIVE))))

(script-fu-register "script-fu-platen-list" "List platen's Scanners"
  "Show the names of the scanners that platen finds" "platen" "platen" "" "")
(script-fu-menu-register "script-fu-platen-list" "<Image>/File/Create/Acquire")
`;

/** GIMP's arguments are -gimp, the descriptors to read and to write, and what it wants. */
function plugIn(executable: string): string {
  const quoted = `'${executable.replaceAll("'", `'\\''`)}'`;
  return `#!/bin/sh\n# ${MARK}\nexec ${quoted} gimp-plug-in "$4" <"/dev/fd/$2" >"/dev/fd/$3"\n`;
}

/** Where GIMP 2.10 keeps a user's files. */
function gimpFolder(): string {
  const [own, home, config] = ["GIMP2_DIRECTORY", "HOME", "XDG_CONFIG_HOME"].map((name) =>
    Deno.env.get(name)
  );
  if (own?.startsWith("/")) return own;
  if (config && !own && Deno.build.os !== "darwin") return `${config}/GIMP/2.10`;
  if (!home) throw new UsageError("HOME is not set; name GIMP's folder, as in link --gimp FOLDER");
  if (own) return `${home}/${own}`;
  return `${home}/${
    Deno.build.os === "darwin" ? "Library/Application Support" : ".config"
  }/GIMP/2.10`;
}

function isInTheWay(path: string): boolean {
  try {
    return !Deno.readTextFileSync(path).includes(MARK);
  } catch (error) {
    return !(error instanceof Deno.errors.NotFound || error instanceof Deno.errors.NotADirectory);
  }
}

export function installInGimp(executable: string, folder = gimpFolder()): void {
  if (Deno.build.os === "windows") throw new UsageError("the GIMP plug-in does not run on Windows");
  const files = [
    { path: `${folder}/plug-ins/platen`, text: plugIn(executable), mode: 0o755 },
    { path: `${folder}/scripts/platen.scm`, text: SCRIPT, mode: 0o644 },
  ];
  const taken = files.find(({ path }) => isInTheWay(path));
  if (taken) throw new OutputError(`${taken.path} exists and is left as it is`);
  const isNew = !exists(folder);
  for (const name of ["plug-ins", "scripts", ...isNew ? DATA_FOLDERS : []]) {
    makeFolder(`${folder}/${name}`);
  }
  for (const { path, text, mode } of files) {
    try {
      writeOutput(path, text);
      Deno.chmodSync(path, mode);
    } catch (cause) {
      throw cause instanceof OutputError
        ? cause
        : new OutputError(`${path}: ${causeOf(cause)}`, { cause });
    }
    writeStdout(`${path}\n`);
  }
}
