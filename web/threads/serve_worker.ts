/** A thread of the server. */

import "../../ffi/system_codecs.ts";
import { serveTasks } from "../../base/worker_tasks.ts";
import { TASKS } from "./tasks.ts";

serveTasks(TASKS);
