/** "Did you mean" for mistyped commands and flags. */

/** What other tools call a flag or command, and what platen may call it. */
const OTHER_NAMES: Readonly<Record<string, string>> = {
  dpi: "resolution",
  resolution: "dpi",
  language: "lang",
  languages: "lang",
  color: "mode",
  colour: "mode",
  threads: "jobs",
  "output-dir": "out-dir",
  "remove-blank": "skip-blank",
  password: "password-file",
  read: "ocr",
  feed: "adf",
  web: "serve",
};

const MAX_SUGGESTIONS = 3;

/** A word as a shell needs it, for a command that the user is to copy. */
export function quoted(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/** Swapping two neighbours counts as one edit, since that is the commonest slip. */
function distance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = rows[i] = [i];
    for (let j = 1; j <= b.length; j++) {
      const isSwap = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      row[j] = Math.min(
        rows[i - 1][j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1),
        rows[i - 1][j] + 1,
        row[j - 1] + 1,
        isSwap ? rows[i - 2][j - 2] + 1 : Infinity,
      );
    }
  }
  return rows[a.length][b.length];
}

/** The end of a message that names the nearest of `names`, or nothing if none is near. */
export function suggestion(given: string, names: readonly string[], prefix = ""): string {
  const meant = Object.hasOwn(OTHER_NAMES, given) && OTHER_NAMES[given];
  if (meant && names.includes(meant)) return `; did you mean ${prefix}${meant}?`;
  const apart = names.map((name) =>
    given.length > 2 && name.startsWith(given) ? 1.5 : distance(given, name)
  );
  const least = Math.min(...apart);
  if (least >= Math.min(3, 1 + Math.floor(given.length / 3))) return "";
  const nearest = names.filter((_, i) => apart[i] === least).slice(0, MAX_SUGGESTIONS);
  return `; did you mean ${nearest.map((name) => prefix + name).join(" or ")}?`;
}
