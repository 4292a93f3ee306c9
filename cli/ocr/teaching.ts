/** gocr's -m 2, 130 and 256: the glyph database, and the questions that extend it. */

import { GlyphDatabase } from "../../document/glyph_database.ts";
import type { Raster } from "../../image/raster.ts";
import type { Teaching } from "../../ocr/taught/apply.ts";
import type { Arguments } from "../flags.ts";
import { readLine } from "../terminal.ts";
import type { Say } from "./messages.ts";
import { bitsOf, MODE } from "./settings.ts";
import { asText } from "./verbose.ts";

/** What a terminal sends for Alt, which with Enter keeps an answer out of the database. */
const ESCAPE = "\x1b";

export async function teachingFrom(args: Arguments, say: Say): Promise<Teaching> {
  const mode = bitsOf(args, "mode"), folder = args.text("database") ?? "./db/";
  const extending = (mode & MODE.extend) !== 0, isUsed = extending || (mode & MODE.database) !== 0;
  const database = new GlyphDatabase(folder), percent = args.number("certainty", 0, 100);
  if (isUsed && !await database.load() && !extending) say(`no glyph database in ${folder}\n`);
  let isAnswering = true;
  const ask = async (glyph: Raster, guess: string): Promise<string | undefined> => {
    if (!isAnswering) return undefined;
    say(
      `\n${asText(glyph)}${guess ? `This may be ${JSON.stringify(guess)}.` : "This is unknown."} `,
    );
    say("Type its text, or nothing to skip it (Alt+Enter: for this run only): ");
    const answer = (await readLine())?.replace(/\r$/, "");
    isAnswering = answer !== undefined;
    if (answer?.endsWith(ESCAPE)) return answer.slice(0, -1);
    if (answer) await database.store(glyph, answer);
    return answer;
  };
  return {
    book: database.book,
    only: (mode & MODE.noRecogniser) !== 0,
    ask: extending ? ask : undefined,
    certainty: percent === undefined ? undefined : percent / 100,
  };
}
