/** What is said while a page arrives. */

import type { ScanOptions } from "../../scan/frame_reader.ts";
import { frameName, frameSize, type Voice, writeToStderr } from "../voice.ts";

/** The callbacks for the scan of one page. */
export function reporting(voice: Voice, showProgress = false): ScanOptions {
  let frames = 0, shown = "";
  return {
    onFrame(frame) {
      if (frames++ === 0) voice.detail(frameSize(frame));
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
