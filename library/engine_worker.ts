/** The thread of a `BackgroundEngine`. */

import "../ffi/system_codecs.ts";
import type { LogLevel } from "../base/log.ts";
import { type Reply, serveTasks } from "../base/worker_tasks.ts";
import { Engine, type EngineOptions } from "../ocr/engine.ts";
import type { Stage } from "../ocr/options.ts";
import type { Page } from "../ocr/page.ts";
import type { BackgroundOptions } from "./background_engine.ts";
import { type Loaded, rasterOf } from "./source.ts";

interface Reading {
  readonly setup: EngineOptions;
  readonly loaded: Loaded;
  readonly options: Omit<BackgroundOptions, "signal" | "log" | "onStage">;
}

type News =
  | { readonly stage: Stage }
  | { readonly level: LogLevel; readonly message: string }
  | { readonly page: Page };

declare const self: { postMessage(reply: Reply): void };

let engine: Engine | undefined;

async function* recognise({ setup, loaded, options }: Reading): AsyncGenerator<News> {
  // A callback cannot yield, and its news should not wait for the end.
  const tell = (item: News): void => self.postMessage({ item });
  engine ??= new Engine(setup);
  const page = await engine.recognise(await rasterOf(loaded, { ...options, grey: true }), {
    ...options,
    onStage: (stage) => tell({ stage }),
    log: (level, message) => tell({ level, message }),
  });
  yield { page };
}

export type EngineTasks = { readonly recognise: typeof recognise };

serveTasks({ recognise });
