/** Turns frames into characters. kernels/assembly/_decode.ts has the method. */

import type { Address, Workspace } from "../kernels/workspace.ts";
import { FRAME_STEP, type Frames, type Spike } from "./frames.ts";
import type { Language } from "./language.ts";
import { FRAME_WIDTH, MAX_COLUMNS } from "./network.ts";

const MAX_FRAMES = MAX_COLUMNS / FRAME_WIDTH;
/** The places in the record of a spike, as in kernels/assembly/_beam.ts. */
const CLASS = 2, FRAME = 3, CONFIDENCE = 4, SPIKE_FIELDS = 5;
/** Enough if each reading of the beam goes on with each rank in every frame. */
const SEARCH_BYTES = 5000 * MAX_FRAMES;
/** Enough for any alphabet that has a language model. */
const LANGUAGE_BYTES = 1024;

export class Decoder {
  private readonly spikes: Address;
  private readonly scratch: Address;
  private readonly language: Address;

  constructor(private readonly workspace: Workspace) {
    this.spikes = workspace.allocate((MAX_FRAMES + 1) * SPIKE_FIELDS * 4);
    this.scratch = workspace.allocate(SEARCH_BYTES);
    this.language = workspace.allocate(LANGUAGE_BYTES);
  }

  decode(frames: Frames, language?: Language): Spike[] {
    if (language) this.workspace.bytes(this.language, LANGUAGE_BYTES).set(language.record);
    return this.run(frames, language ? this.language : 0, this.scratch);
  }

  /** Without any search, for a line whose details do not matter. */
  bestPath(frames: Frames): Spike[] {
    return this.run(frames, 0, 0);
  }

  private run(frames: Frames, language: Address, scratch: Address): Spike[] {
    const { workspace } = this, spikes: Spike[] = [];
    const count = workspace.kernels
      .decodeLine(frames.byteOffset, frames.length / FRAME_STEP, language, scratch, this.spikes);
    const end = (count + 1) * SPIKE_FIELDS;
    const integers = workspace.integers(this.spikes, end),
      floats = workspace.floats(this.spikes, end);
    for (let at = SPIKE_FIELDS; at < end; at += SPIKE_FIELDS) {
      const confidence = floats[at + CONFIDENCE];
      spikes.push({ class: integers[at + CLASS], frame: integers[at + FRAME], confidence });
    }
    return spikes;
  }
}
