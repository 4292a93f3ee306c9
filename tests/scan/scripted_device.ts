/** A device that plays back the frames it is given, however wrong they are. */

import { DeclaredDevice } from "../../scan/option_set.ts";
import { ScanError } from "../../scan/status.ts";

export function frame(parameters, bytes, end = null) {
  const defaults = { format: "gray", lastFrame: true, depth: 8, pixelsPerLine: 2, bytesPerLine: 2 };
  return { parameters: { ...defaults, lines: 2, ...parameters }, bytes, end };
}

/** A frame's `end` is what follows its bytes: null, 0 for ever, a status, or "hang". */
export class ScriptedDevice extends DeclaredDevice {
  cancels = 0;
  starts = 0;

  constructor(frames, declare = () => []) {
    super("scripted", declare);
    this.frames = frames;
  }

  get scanning() {
    return false;
  }

  parameters() {
    return Promise.resolve(this.current.parameters);
  }

  start() {
    this.current = this.frames[this.starts++];
    this.sent = 0;
    return this.current ? this.parameters() : Promise.reject(new ScanError("no-docs"));
  }

  read(buffer) {
    const { bytes, end } = this.current;
    const piece = bytes.slice(this.sent, this.sent + buffer.length);
    buffer.set(piece);
    this.sent += piece.length;
    if (piece.length > 0 || !end) return Promise.resolve(piece.length || end);
    return end === "hang" ? new Promise(() => {}) : Promise.reject(new ScanError(end));
  }

  cancel() {
    this.cancels++;
    return Promise.resolve();
  }
}
