/** Reads one strip: cuts it out, runs the network and decodes; and looks again if in doubt. */

import type { Address, Workspace } from "../kernels/workspace.ts";
import type { Pixels } from "../plane.ts";
import { decode } from "./decode.ts";
import { BLANK, FRAME_STEP, probabilityAt, SPACE } from "./frames.ts";
import { Language } from "./language.ts";
import { LineCutter, type Strip } from "./line_image.ts";
import { type Look, type Mark, marksOf } from "./marks.ts";
import type { Model } from "./model.ts";
import { MAX_COLUMNS, Network } from "./network.ts";
import { refit } from "./refit.ts";
import { restrict } from "./restrict.ts";

export interface Reading {
  readonly marks: readonly Mark[];
  /** How clear the marks are to the eye alone, from 0 to 1. Blots and wrong turns are unclear. */
  readonly clarity: number;
  /** The strip as it read best. */
  readonly strip: Strip;
}

/** What is the same for all strips of a page. */
export interface Setting {
  readonly plane: Pixels;
  /** A strip with less contrast than this is blank. */
  readonly minContrast: number;
  /** Whether the language model helps with doubtful characters. */
  readonly context: boolean;
  /** The characters that are allowed, if not all. */
  readonly characters?: string;
}

/** In natural-log units below the best class: less likely ones are left out. */
const CLASS_REACH = 9;
/** Of the 127 of full ink. */
const INK_LEVEL = 50;
/** A reading this clear is not worth a second look. */
const CLEAR = 0.985;
const MAX_REFITS = 2;

function clarityOf({ spikes, frames }: Look): number {
  let sum = 0, count = 0;
  for (const { class: chosen, frame } of spikes) {
    if (chosen === SPACE) continue;
    // A character that falls between two frames shares its chance out between them.
    const here = probabilityAt(frames, frame, chosen),
      next = probabilityAt(frames, frame + 1, chosen);
    sum += here + probabilityAt(frames, frame, BLANK) * next;
    count++;
  }
  return count > 0 ? sum / count : 0;
}

export class LineReader {
  private readonly network: Network;
  private readonly cutter: LineCutter;
  private readonly language: Language;
  private readonly outputs: number;
  private readonly penalties: Address;
  private readonly frames: Address;
  private readonly masks: Address;

  constructor(private readonly workspace: Workspace, private readonly model: Model) {
    this.network = new Network(workspace, model);
    this.cutter = new LineCutter(workspace, model, this.network.input);
    this.language = new Language(workspace, model.language, model.alphabet);
    this.outputs = this.network.output.columnBytes / 2;
    this.penalties = workspace.allocate(2 * this.outputs);
    // The outputs after the classes are traits.
    workspace.shorts(this.penalties, this.outputs).fill(32767, model.alphabet.length + 1);
    this.frames = workspace.allocate(MAX_COLUMNS / this.network.frameWidth * FRAME_STEP * 4);
    this.masks = workspace.allocate(MAX_COLUMNS * 4);
  }

  read(setting: Setting, strip: Strip): Reading {
    let best: Reading = { marks: [], clarity: 0, strip };
    for (let refits = 0; refits <= MAX_REFITS; refits++) {
      const look = this.look(setting, strip);
      if (!look) break;
      const clarity = clarityOf(look);
      if (clarity < best.clarity - 0.01) break;
      best = { marks: marksOf(look, this.model, setting.characters), clarity, strip };
      const better = refit(look, this.network.frameWidth);
      if (better.error < (clarity > CLEAR ? 2 : 1)) break;
      strip = better.strip;
    }
    return best;
  }

  private look(
    { plane, minContrast, context, characters }: Setting,
    strip: Strip,
  ): Look | undefined {
    const { workspace, network, model, outputs } = this, image = this.cutter.cut(plane, strip);
    if (image.contrast < minContrast) return undefined;
    const count = network.run(image.columns);
    workspace.kernels.rankClasses(
      network.output.address,
      network.output.columnBytes,
      count,
      outputs,
      this.penalties,
      CLASS_REACH * model.logitScale,
      model.logitScale,
      this.frames,
    );
    workspace.kernels.inkMasks(network.input.address, image.columns, INK_LEVEL, this.masks);
    const frames = workspace.floats(this.frames, count * FRAME_STEP);
    if (characters) restrict(frames, (index) => characters.includes(model.alphabet[index - 1]));
    const logits = workspace.shorts(network.output.address, count * outputs);
    return {
      strip,
      image,
      frames,
      spikes: decode(frames, context ? this.language : undefined),
      masks: workspace.integers(this.masks, image.columns),
      trait: (frame, which) =>
        logits[frame * outputs + model.alphabet.length + 1 + which] / model.logitScale,
    };
  }
}
