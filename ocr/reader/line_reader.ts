/** Reads one strip: cuts it out, runs the networks and decodes; and looks again if in doubt. */

import type { Address, Workspace } from "../kernels/workspace.ts";
import type { Pixels } from "../plane.ts";
import { decode } from "./decode.ts";
import { BLANK, isHopeless, probabilityAt, SPACE } from "./frames.ts";
import { Language } from "./language.ts";
import { LineCutter, type Strip } from "./line_image.ts";
import { type Look, type Mark, marksOf } from "./marks.ts";
import type { Model, Models } from "./model.ts";
import { MAX_COLUMNS, Network } from "./network.ts";
import { refit } from "./refit.ts";
import { restrict } from "./restrict.ts";
import { takeSecondOpinion } from "./second_opinion.ts";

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

/** The mean chance of the scout's characters under which a strip is not read again. */
const HOPELESS = 0.4;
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
  private readonly model: Model;
  private readonly scout: Network;
  private readonly recogniser: Network;
  private readonly cutter: LineCutter;
  private readonly language: Language;
  private readonly masks: Address;

  constructor(private readonly workspace: Workspace, models: Models) {
    const model = this.model = models.recogniser;
    this.scout = new Network(workspace, models.scout);
    this.recogniser = new Network(workspace, model);
    this.cutter = new LineCutter(workspace, model, this.scout.input);
    this.language = new Language(workspace, models.language, model.alphabet);
    this.masks = workspace.allocate(MAX_COLUMNS * 4);
  }

  read(setting: Setting, strip: Strip): Reading {
    let best: Reading = { marks: [], clarity: 0, strip };
    for (let refits = 0; refits <= MAX_REFITS; refits++) {
      // A character set is judged by runners-up too faint for the scout to be trusted with.
      const look = this.look(setting, strip, !setting.characters);
      if (!look) break;
      const clarity = clarityOf(look);
      if (clarity < best.clarity - 0.01) break;
      best = { marks: marksOf(look, this.model, setting.characters), clarity, strip };
      const better = refit(look, this.scout.frameWidth);
      if (better.error < (clarity > CLEAR ? 2 : 1)) break;
      strip = better.strip;
    }
    return best;
  }

  private look(setting: Setting, strip: Strip, scouts: boolean): Look | undefined {
    const { workspace, scout, model } = this, { characters } = setting;
    const image = this.cutter.cut(setting.plane, strip), count = image.columns / scout.frameWidth;
    if (image.contrast < setting.minContrast) return undefined;
    const glance = scouts ? scout.read(image.columns) : undefined;
    if (!glance || !isHopeless(glance, HOPELESS)) {
      takeSecondOpinion(scout, this.recogniser, count, glance);
    }
    const frames = scout.frames(count);
    if (characters) restrict(frames, (index) => characters.includes(model.alphabet[index - 1]));
    workspace.kernels.inkMasks(scout.input.address, image.columns, INK_LEVEL, this.masks);
    return {
      strip,
      image,
      frames,
      spikes: decode(frames, setting.context ? this.language : undefined),
      masks: workspace.integers(this.masks, image.columns),
      trait: scout.traits(count),
    };
  }
}
