/** A thread of the server. */

import { serveTasks } from "../../base/worker_tasks.ts";
import "../../ffi/system_codecs.ts";
import { TASKS } from "./tasks.ts";

serveTasks(TASKS);
