/**
 * Reads one strip: cuts it out, runs the networks and decodes; and looks again if it was cut badly.
 *
 * As Latin, the scout reads all of it and the recogniser the doubtful words. Only where something
 * is illegible is the classifier asked what script it is, so clean Latin pays nothing.
 */

import type { Address, Workspace } from "../kernels/workspace.ts";
import type { Pixels } from "../plane.ts";
import { type Evidence, evidenceOf, type Span, spansOf, writtenFrames } from "./classify.ts";
import { Decoder } from "./decode.ts";
import { withoutDoubles } from "./doubles.ts";
import { BLANK, FRAME_STEP, type Frames } from "./frames.ts";
import { costsFor, decodedHan, inContext } from "./han.ts";
import { Language } from "./language.ts";
import { LineCutter, type LineImage, type Strip } from "./line_image.ts";
import { framesOfCharacters, legibilityOf, type Look } from "./look.ts";
import { withCaseByWord, withZerosByWidth } from "./look_alikes.ts";
import { type Decoded, decodedOf, type Mark, marksOf } from "./marks.ts";
import type { Model } from "./model.ts";
import type { LatinModels, Pair } from "./models.ts";
import { COLUMN_MULTIPLE, FRAME_WIDTH, MAX_COLUMNS, Network, type Verdicts } from "./network.ts";
import { NGrams } from "./ngrams.ts";
import { withSpacesByPitch } from "./pitch.ts";
import { betterStretch, CRISP, isUnguessable } from "./proofreading.ts";
import { DIGITS, withRaisedReread } from "./raised.ts";
import { refit, scaleBySmallLetters } from "./refit.ts";
import { classFilter, restrict } from "./restrict.ts";
import { MIN_DOUBT, takeSecondOpinion } from "./second_opinion.ts";
import { doubtStruckLetters } from "./struck.ts";
import { isBeyondLatin, isLikelyLatin, isSurelyForeign, mayBeForeign } from "./suspicion.ts";
import { Table } from "./table.ts";
import { withoutThinSpaces } from "./thin_spaces.ts";

export interface LineReading {
  readonly marks: readonly Mark[];
  /** The chance that it is upright print in the network's script, and was read rightly. */
  readonly legibility: number;
  /** The strip as it read best. */
  readonly strip: Strip;
  /** What the classifier saw, if it was asked. */
  readonly survey?: Survey;
  /** Whether it was tried as crisp type, and was not. */
  readonly isWorn?: boolean;
}

export interface Survey {
  readonly evidence: Evidence;
  readonly spans: readonly Span[];
  /** The part of the strip's inked length that looks like writing. */
  readonly print: number;
  /** The strip as it should be cut for another script. */
  readonly strip: Strip;
}

/** What is the same for all strips of a page. */
export interface LineSetting {
  readonly plane: Pixels;
  /** A strip with less contrast than this is blank. */
  readonly minContrast: number;
  /** Whether the picture has only black and white, and so no edges exact enough to proofread. */
  readonly bilevel?: boolean;
  /** Whether the language model helps with doubtful characters. */
  readonly context: boolean;
  /** The characters that are allowed, if not all. */
  readonly characters?: string;
}

/** What the strips that were read before say of their page. */
export interface PageKind {
  /** Given on a page of crisp type. */
  readonly crisp?: Pair;
  /** Whether it is mostly in another script, so that the classifier is asked first. */
  readonly isForeign?: boolean;
}

/** A line in the scout's input, and what it made of it. */
interface Scouted {
  readonly strip: Strip;
  readonly image: LineImage;
  readonly pair: Pair;
  readonly frames: Frames;
  readonly verdicts: Verdicts;
}

/** Of the 127 of full ink. */
const INK_LEVEL = 50;
const MAX_REFITS = 2;
/** A reading this legible is cut again only if it is twice as far off as another may be. */
const CLEAR = 0.97;
/** A new cut may be this much less legible and still be taken: it is nearer to what was trained. */
const REFIT_ALLOWANCE = 0.02;
/** In a line of more doubt, the scout is wrong also where it is sure. */
const MAX_TRUSTED_DOUBT = 0.05;
/** Under these legibilities a reading is dropped or replaced, so its details do not matter. */
const WORTH_POLISHING = 0.4, WORTH_SEARCHING = 0.3;

function isCrisp({ least, mean }: Verdicts): boolean {
  return least >= CRISP.least && mean >= CRISP.mean;
}

export class LineReader {
  private readonly scout: Network;
  private readonly classifier: Network;
  private readonly recogniser: Network;
  private readonly table: Table;
  private readonly cutter: LineCutter;
  private readonly decoder: Decoder;
  private readonly grams: NGrams;
  private readonly languages = new Map<Address, Language>();
  private readonly masks: Address;

  constructor(private readonly workspace: Workspace, private readonly models: LatinModels) {
    this.scout = new Network(workspace, models.scout);
    this.classifier = new Network(workspace, models.classifier, this.scout.input);
    this.recogniser = new Network(workspace, models.recogniser);
    this.table = new Table(workspace);
    this.cutter = new LineCutter(workspace, models.recogniser.rows);
    this.decoder = new Decoder(workspace);
    this.grams = new NGrams(workspace);
    this.masks = workspace.allocate(MAX_COLUMNS * 4);
    // So the runtime optimises the convolution while the first page is analysed.
    this.scout.read(models.scout, 2 * COLUMN_MULTIPLE);
  }

  readLatin(setting: LineSetting, strip: Strip, { crisp, isForeign }: PageKind): LineReading {
    const { scout, models } = this;
    let survey = isForeign ? this.surveyFirst(setting, strip) : undefined;
    if (survey && isSurelyForeign(survey)) return { marks: [], legibility: 0, strip, survey };
    let isWorn = false;
    const reading = this.refitting(setting, models.recogniser, strip, (cut) => {
      const proofread = crisp && this.proofread(setting, cut, crisp);
      isWorn = !proofread;
      if (proofread) return { look: proofread };
      const scouted = this.scouted(setting, cut, models);
      if (!scouted) return undefined;
      const { image, verdicts } = scouted;
      if (!isLikelyLatin(verdicts)) survey ??= this.survey(cut, image);
      const isHopeless = survey !== undefined && isBeyondLatin(survey, verdicts.mean);
      if (!isHopeless) {
        const second = this.reread(setting, scouted, MIN_DOUBT.worn);
        if (mayBeForeign(verdicts, second)) survey ??= this.survey(cut, image);
      }
      const look = this.look(setting, models.recogniser, scout, cut, image, isHopeless);
      return { look, isLast: isHopeless };
    });
    const { marks, ...rest } = this.polished(setting, reading);
    const spaced = withoutThinSpaces(withSpacesByPitch(withoutDoubles(marks)));
    // A measured letter might be outside a character set.
    if (!crisp || setting.characters) return { ...rest, marks: spaced, survey };
    return { ...rest, marks: withCaseByWord(withZerosByWidth(spaced)), survey, isWorn };
  }

  /** Undefined if the strip is blank. */
  private scouted(setting: LineSetting, strip: Strip, pair: Pair): Scouted | undefined {
    const { scout } = this, image = this.cut(setting, strip, pair.scout, scout);
    if (!image) return undefined;
    const frames = scout.read(pair.scout, image.columns);
    const verdicts = scout.verdicts(pair.scout, image.columns / FRAME_WIDTH);
    return { strip, image, pair, frames, verdicts };
  }

  /** Cuts the strip again if its width does not suit. Undefined if it is not crisp Latin after all. */
  private proofread(setting: LineSetting, strip: Strip, crisp: Pair): Look | undefined {
    const first = this.scouted(setting, strip, crisp);
    if (!first || !isCrisp(first.verdicts)) return undefined;
    const stretch = betterStretch(
      this.scout,
      first.image.columns / FRAME_WIDTH,
      crisp.scout,
      strip.stretch,
    );
    const scouted = stretch ? this.scouted(setting, { ...strip, stretch }, crisp) : first;
    if (!scouted || scouted.verdicts.least < CRISP.least) return undefined;
    const { frames, image } = scouted;
    const minDoubt = MIN_DOUBT[isUnguessable(frames, crisp.scout) ? "code" : "crisp"];
    if (this.reread(setting, scouted, minDoubt).least < CRISP.least) return undefined;
    return this.look(setting, this.models.recogniser, this.scout, scouted.strip, image);
  }

  /** Replaces what the scout is unsure of, and judges the line anew. */
  private reread({ characters }: LineSetting, scouted: Scouted, minDoubt: number): Verdicts {
    const { image, pair, verdicts } = scouted, count = image.columns / FRAME_WIDTH;
    // A character set is judged by runners-up too faint for the scout to be trusted with.
    const isWhole = characters || verdicts.doubt > MAX_TRUSTED_DOUBT;
    takeSecondOpinion(
      this.scout,
      this.recogniser,
      pair,
      count,
      isWhole ? MIN_DOUBT.always : minDoubt,
    );
    return this.scout.verdicts(pair.scout, count);
  }

  /** With one network alone, such as that of another script. */
  readWith(model: Model, setting: LineSetting, strip: Strip): LineReading {
    return this.polished(setting, this.readOnly(model, setting, strip));
  }

  private readOnly(model: Model, setting: LineSetting, strip: Strip): LineReading {
    const isScout = model.layers.length === this.models.scout.layers.length;
    const network = isScout ? this.scout : this.recogniser;
    return this.refitting(setting, model, strip, (cut) => {
      const image = this.cut(setting, cut, model, network);
      if (!image) return undefined;
      network.read(model, image.columns);
      return { look: this.look(setting, model, network, cut, image) };
    });
  }

  private polished(setting: LineSetting, reading: LineReading): LineReading {
    if (reading.legibility < WORTH_POLISHING) return reading;
    const digits = { ...setting, context: false, characters: DIGITS };
    const readDigits = (strip: Strip): readonly Mark[] =>
      this.readOnly(this.models.recogniser, digits, strip).marks;
    return { ...reading, marks: withRaisedReread(reading.marks, reading.strip, readDigits) };
  }

  private refitting(
    setting: LineSetting,
    model: Model,
    strip: Strip,
    take: (strip: Strip) => { look: Look; isLast?: boolean } | undefined,
  ): LineReading {
    let best: LineReading = { marks: [], legibility: 0, strip };
    for (let looks = 0; looks <= MAX_REFITS; looks++) {
      const { look, isLast } = take(strip) ?? {};
      if (!look) break;
      const legibility = legibilityOf(look);
      if (legibility < best.legibility - REFIT_ALLOWANCE) break;
      best = {
        marks: marksOf(look, model, this.decoded(setting, look, model)),
        legibility,
        strip: look.strip,
      };
      const better = refit(look, framesOfCharacters(look), scaleBySmallLetters(best.marks, strip));
      if (isLast || better.error < (legibility > CLEAR ? 2 : 1)) break;
      strip = better.strip;
    }
    return best;
  }

  /** Into the network's input. Undefined if the strip is blank. */
  private cut(
    { plane, minContrast }: LineSetting,
    strip: Strip,
    model: Model,
    { input }: Network,
  ): LineImage | undefined {
    const image = this.cutter.cut(plane, strip, model, input);
    if (image.contrast < minContrast) return undefined;
    this.workspace.kernels.inkMasks(input.address, image.columns, INK_LEVEL, this.masks);
    return image;
  }

  private surveyFirst(setting: LineSetting, strip: Strip): Survey | undefined {
    const image = this.cut(setting, strip, this.models.scout, this.scout);
    return image && this.survey(strip, image);
  }

  /** Of the line in the scout's input. */
  private survey(strip: Strip, image: LineImage): Survey {
    const { classifier, models: { classifier: model } } = this;
    const frames = classifier.read(model, image.columns), count = image.columns / FRAME_WIDTH;
    const masks = this.workspace.integers(this.masks, image.columns);
    let inked = 0, written = 0;
    for (let frame = 0; frame < count; frame++) {
      const at = frame * FRAME_STEP, column = frame * FRAME_WIDTH;
      if ((masks[column] | masks[column + 2]) === 0) continue;
      inked++;
      written += frames[at] === BLANK ? 1 - frames[at + 1] : 1;
    }
    const glance = { strip, image, trait: classifier.traits(model, count) };
    return {
      evidence: evidenceOf(frames, model),
      spans: spansOf(frames, model, image),
      print: written / Math.max(inked, 1),
      // Characters in several parts look like condensed type to page analysis.
      strip: { ...refit(glance, writtenFrames(frames)).strip, stretch: 1 },
    };
  }

  /** Decodes what `network` has just read. */
  private look(
    { characters, context }: LineSetting,
    model: Model,
    network: Network,
    strip: Strip,
    image: LineImage,
    isHopeless = false,
  ): Look {
    const count = image.columns / FRAME_WIDTH, frames = network.frames(count);
    if (characters) restrict(frames, classFilter(model, characters));
    const language = context ? this.languageOf(model) : undefined;
    const trait = network.traits(model, count);
    if (language && !characters) doubtStruckLetters(frames, trait, model);
    return {
      strip,
      image,
      frames,
      spikes: isHopeless || network.verdicts(model, count).mean < WORTH_SEARCHING
        ? this.decoder.bestPath(frames)
        : this.decoder.decode(frames, language),
      masks: this.workspace.integers(this.masks, image.columns),
      trait,
    };
  }

  private languageOf({ language, classes, table }: Model): Language | undefined {
    // With a table, the classes do not yet say what the characters are.
    if (language === undefined || table) return undefined;
    if (!this.languages.has(language)) {
      this.languages.set(language, new Language(this.workspace, language, classes));
    }
    return this.languages.get(language);
  }

  private decoded({ context }: LineSetting, look: Look, model: Model): Decoded[] {
    const { table, language } = model;
    if (!table) return decodedOf(look, model);
    const han = decodedHan(
      look,
      model,
      (frames) => this.table.lookUp(model, this.recogniser, frames),
    );
    return inContext(
      han,
      context && language ? costsFor(han, this.grams, language) : undefined,
    );
  }
}
