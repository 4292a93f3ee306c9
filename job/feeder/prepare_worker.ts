/** The thread that prepares pages while the next sheet is scanned. */

import { serveTasks } from "../../base/worker_tasks.ts";
import { Engine } from "../../ocr/engine.ts";
import { copyPage } from "./dropped.ts";
import { prepare, type Task } from "./prepare.ts";

const engine = new Engine({ threads: 1 });
const TASKS = { prepare: (task: Task) => prepare(engine, task), copyPage } as const;
export type PrepareTasks = typeof TASKS;

serveTasks(TASKS);
