import type { Say } from "./ocr/messages.ts";

const WIDTH = 30;
const ERASE_LINE = "\r\x1b[K";

/** On a terminal, a bar under the messages; anywhere else, only the messages. */
export class ProgressBar implements Disposable {
  private readonly start = performance.now();
  private done = 0;

  constructor(
    private readonly total: number,
    private readonly write: Say,
    private readonly shown: boolean,
  ) {
    this.draw();
  }

  advance(): void {
    this.done++;
    this.draw();
  }

  say(line: string): void {
    this.write(`${this.shown ? ERASE_LINE : ""}${line}\n`);
    this.draw();
  }

  [Symbol.dispose](): void {
    if (this.shown) this.write(ERASE_LINE);
  }

  private draw(): void {
    const { done, total } = this;
    if (!this.shown || total === 0) return;
    const bar = "#".repeat(WIDTH * done / total).padEnd(WIDTH, ".");
    const seconds = Math.ceil((performance.now() - this.start) / done * (total - done) / 1000);
    const left = done > 0
      ? `, ${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")} left`
      : "";
    this.write(`${ERASE_LINE}[${bar}] ${done} of ${total} files${left}`);
  }
}
