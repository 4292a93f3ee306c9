/** What is said while a page arrives. */

import type { ScanOptions } from "../../scan/frame_reader.ts";
import { frameName, frameSize, type Voice, writeToStderr } from "../voice.ts";

/** The callbacks for a scan. */
export function reporting(voice: Voice, showProgress = false): ScanOptions {
  let beginsPage = true, shown = "";
  return {
    onFrame(frame) {
      if (beginsPage) voice.detail(frameSize(frame));
      beginsPage = frame.lastFrame;
      voice.detail(`acquiring ${frameName(frame)} frame`);
    },
    onProgress(fraction) {
      if (!showProgress) return;
      const progress = fraction === null ? "(unknown)" : `${(100 * fraction).toFixed(1)}%`;
      if (progress !== shown) writeToStderr(`Progress: ${progress}\r`);
      shown = progress;
    },
    onWarning: (message) => voice.warn(message),
  };
}
