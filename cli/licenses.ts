/** `platen --licenses`. */

import { writeStdout } from "../base/files.ts";
import notices from "../NOTICES.txt" with { type: "bytes" };

export function run(): number {
  writeStdout(notices);
  return 0;
}
