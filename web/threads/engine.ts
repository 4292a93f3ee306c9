/** A thread's engine, which is made when it is first needed. */

import { Engine } from "../../ocr/engine.ts";

let shared: Engine | undefined;

export function engine(): Engine {
  return shared ??= new Engine({ threads: 1 });
}
