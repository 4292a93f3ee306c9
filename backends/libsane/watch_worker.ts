/** The thread that watches the calls to libsane. It reads no input; it only sees that there is some. */

import { interruptDevice } from "../../ffi/libsane.ts";
import { HostProcess } from "../../ffi/libsane_host.ts";
import { CallWatch, LAST_SECONDS, WATCH_MS } from "./watch.ts";

function keepWatch(watch: CallWatch): void {
  const process = new HostProcess();
  let seen: number | undefined, interrupted: number | undefined, isOrphan = false;
  setInterval(() => {
    const input = process.inputState(), call = watch.current;
    if (input === "closed" && !isOrphan) process.dieIn(LAST_SECONDS);
    isOrphan ||= input === "closed";
    // The parent sends nothing during a call but a cancel, or the request to close.
    const isWanted = input !== "empty" && call !== undefined;
    if (isWanted && call === seen && call !== interrupted) {
      watch.interrupt(interrupted = call, interruptDevice);
    }
    seen = isWanted ? call : undefined;
  }, WATCH_MS);
}

addEventListener("message", (event) => {
  keepWatch(new CallWatch((event as MessageEvent<SharedArrayBuffer>).data));
});
