/** When a line that is being read as Latin is shown to the classifier, and when it is given up. */

import { total } from "./classify.ts";
import type { Survey } from "./line_reader.ts";
import type { Verdicts } from "./network.ts";

/** A line that the scout finds this legible goes to the recogniser before the classifier. */
const LIKELY_LATIN = 0.7;
/** A character that both find less legible than this may be of another script. */
const MIN_UNSUSPECTED = 0.7;
/** So may a line of this much doubt, since some scripts look like badly worn Latin. */
const MAX_UNSUSPECTED_DOUBT = 0.05;
/** Under this legibility the scout's word stands: the recogniser may skip a foreign word as an icon. */
const MIN_OVERRULED = 0.5;
/** A strip with a smaller part of Latin frames is given up: at this legibility, or this length. */
const MIN_LATIN_SHARE = 0.1, HOPELESS = 0.1, SURELY_FOREIGN = 40;
/** So is a hopeless strip of which a smaller part looks like writing. */
const MIN_PRINT = 0.8;

export function isLikelyLatin({ mean }: Verdicts): boolean {
  return mean >= LIKELY_LATIN;
}

/** By the verdicts on a line before and after its second opinion. */
export function mayBeForeign(first: Verdicts, second: Verdicts): boolean {
  const isSuspect = ({ least, doubt }: Verdicts): boolean =>
    least < MIN_UNSUSPECTED || doubt > MAX_UNSUSPECTED_DOUBT;
  return first.least < MIN_OVERRULED || (isSuspect(first) && isSuspect(second));
}

export function isSurelyForeign({ evidence }: Survey): boolean {
  const latin = evidence.latin ?? 0, all = total(evidence);
  return latin <= MIN_LATIN_SHARE * all && all - latin > SURELY_FOREIGN;
}

/** Whether the recogniser would not help, by the classifier and the scout's mean verdict. */
export function isBeyondLatin(survey: Survey, legibility: number): boolean {
  const { evidence, print } = survey;
  if (legibility >= HOPELESS) return isSurelyForeign(survey);
  return print < MIN_PRINT || (evidence.latin ?? 0) <= MIN_LATIN_SHARE * total(evidence);
}
