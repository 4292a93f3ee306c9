/** The thread that prepares pages while the next sheet is scanned. */

import { causeOf, PlatenError } from "../../base/errors.ts";
import { Engine } from "../../ocr/engine.ts";
import { prepare } from "./prepare.ts";
import type { Answer, Question } from "./preparer.ts";

declare const self: {
  onmessage: (event: MessageEvent<Question>) => void;
  postMessage(answer: Answer): void;
};

const engine = new Engine({ threads: 1 });

self.onmessage = async ({ data: { task, treatment } }) => {
  try {
    self.postMessage(await prepare(engine, task, treatment));
  } catch (error) {
    const exitStatus = error instanceof PlatenError ? error.exitStatus : undefined;
    self.postMessage({ failure: causeOf(error), exitStatus });
  }
};
