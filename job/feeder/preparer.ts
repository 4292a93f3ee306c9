import { PlatenError } from "../../base/errors.ts";
import type { Prepared, Task, Treatment } from "./prepare.ts";

export interface Question {
  readonly task: Task;
  readonly treatment: Treatment;
}

export type Answer = Prepared | { readonly failure: string; readonly exitStatus?: number };

/** Prepares pages on another thread, one after the other, so that the scanner never waits. */
export class Preparer implements Disposable {
  private readonly worker = new Worker(new URL("./prepare_worker.ts", import.meta.url), {
    type: "module",
  });
  private readonly answers = new Map<string, Promise<Answer>>();
  private last: Promise<unknown> = Promise.resolve();

  constructor(private readonly treatment: Treatment) {}

  /** Begins on a page, afresh if it has been scanned again. */
  start(task: Task): void {
    const answer = this.last.then(() =>
      new Promise<Answer>((resolve) => {
        this.worker.onmessage = ({ data }: MessageEvent<Answer>) => resolve(data);
        this.worker.postMessage({ task, treatment: this.treatment } satisfies Question);
      })
    );
    this.answers.set(task.path, answer);
    this.last = answer;
  }

  async result(path: string): Promise<Prepared> {
    const answer = await this.answers.get(path)!;
    if (!("failure" in answer)) return answer;
    const { failure, exitStatus } = answer;
    throw exitStatus ? new PlatenError(failure, exitStatus) : new Error(failure);
  }

  [Symbol.dispose](): void {
    this.worker.terminate();
  }
}
