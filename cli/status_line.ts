/** Standard error, and on a terminal a last line there that shows how far the work has got. */

const ERASE_LINE = "\r\x1b[K";
const BAR_WIDTH = 30;

let isShowing = false;

/** Takes the status line away first. */
export function writeToStderr(text: string): void {
  const bytes = new TextEncoder().encode(isShowing ? ERASE_LINE + text : text);
  isShowing = false;
  try {
    for (let at = 0; at < bytes.length;) at += Deno.stderr.writeSync(bytes.subarray(at));
  } catch {
    // Work is not given up because nobody listens.
  }
}

function columns(): number {
  try {
    return Deno.consoleSize().columns || Infinity;
  } catch {
    return Infinity;
  }
}

/** Shows nothing unless standard error is a terminal. Disposing of it takes the line away. */
export class StatusLine implements Disposable {
  readonly isShown: boolean;
  private start = performance.now();

  constructor(isWanted = true) {
    this.isShown = isWanted && Deno.stderr.isTerminal() && Deno.env.get("TERM") !== "dumb";
  }

  show(text: string): void {
    if (!this.isShown) return;
    // A line that wrapped could not be erased. \p{Cc} would slow every start.
    writeToStderr(text.replace(/[^ -~\xa0-\uffff]/g, "?").slice(0, columns() - 1));
    isShowing = true;
  }

  /** A bar, with the time that is left by the pace since `done` was 0. */
  showShare(done: number, total: number, unit: string): void {
    if (done === 0) this.start = performance.now();
    const bar = "#".repeat(BAR_WIDTH * done / total).padEnd(BAR_WIDTH, ".");
    const seconds = Math.ceil((performance.now() - this.start) / done * (total - done) / 1000);
    const left = done > 0
      ? `, ${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")} left`
      : "";
    this.show(`[${bar}] ${done} of ${total} ${unit}${left}`);
  }

  /** The line with which a job ends. It stays. */
  conclude(line: string): void {
    if (this.isShown) writeToStderr(`${line}\n`);
  }

  clear(): void {
    writeToStderr("");
  }

  [Symbol.dispose](): void {
    this.clear();
  }
}

/** As in "1 page" and "2 pages". */
export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** `count` is that of the pages which are read, so with --pages a number may lie beyond it. */
export function pageRead(name: string, number: number, count = 0): string {
  return `${name}: page ${number}${count >= number ? ` of ${count}` : ""}`;
}
