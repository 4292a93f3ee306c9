import type { Logger } from "../base/log.ts";
import type { AnalysisOptions } from "./layout/analyse.ts";
import type { Box, Orientation } from "./page.ts";
import type { Script } from "./scripts.ts";
import type { Teaching } from "./taught/apply.ts";

/** The stages of reading a page, in their order. */
export const STAGES = ["grey", "layout", "recognition", "order"] as const;
export type Stage = typeof STAGES[number];

/** What an image holds. */
export type Mode = "page" | "block" | "line" | "word" | "character";

export interface RecogniseOptions extends AnalysisOptions {
  /**
   * With any but `page`, the default, the image is taken to be upright and to hold text, which is
   * read even if it is unclear. A block's lines run straight across. The others give one line, one
   * word or one character.
   */
  readonly mode?: Mode;
  /** The only part of the image to read. Positions still count from the corner of the whole. */
  readonly region?: Box;
  /** The clockwise turn that sets the input upright. By default the text decides. */
  readonly orientation?: Orientation;
  /**
   * The only characters to expect, besides the space. A doubtful glyph is read as the nearest of
   * them, and one that is clearly none of them as `UNKNOWN`.
   */
  readonly characters?: string;
  /** The only scripts to expect. Each includes the Latin words that stand in such text. */
  readonly scripts?: readonly Script[];
  /** Whether doubtful letters are settled by those around them. True by default. */
  readonly context?: boolean;
  /** Whether columns are read one after the other rather than straight across. True by default. */
  readonly columns?: boolean;
  /** The narrowest gap, in pixels, that parts words. By default the recogniser decides. */
  readonly spaceWidth?: number;
  /** Glyphs that the user has named. With them, pages are taken to be upright unless told. */
  readonly teaching?: Teaching;
  readonly log?: Logger;
  /** Takes effect between stages. */
  readonly signal?: AbortSignal;
  /** Called as each stage ends. */
  readonly onStage?: (stage: Stage) => void;
}
