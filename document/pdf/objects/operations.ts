/** The operators that draw a page or a form, each with its operands and its place. */

import { bytesOf } from "../file.ts";
import { find, isKeyword, isSpace, Keyword, Parser } from "./parser.ts";
import type { Source } from "./source.ts";
import { BadPdf, type Dict, textOf, type Value } from "./values.ts";

export interface Operation {
  readonly operator: string;
  readonly operands: readonly Value[];
  readonly start: number;
  readonly end: number;
}

/** How many bytes after an inline picture's end mark must look like operators. */
const LOOK_AHEAD = 10;

/** Its data states no length, and may hold the end mark by chance. */
function endOfInlinePicture(content: Uint8Array, from: number): number {
  for (let at = from; (at = find(content, "EI", at + 1)) >= 0;) {
    const isApart = isSpace(content[at - 1]) || textOf(content.subarray(at - 1, at)) === ">";
    const after = textOf(content.subarray(at + 2, at + 2 + LOOK_AHEAD));
    if (isApart && /^([ \t\r\n][ -~\t\r\n]*)?$/.test(after)) return at + 2;
  }
  throw new BadPdf("an inline picture has no end");
}

export function* operationsOf(content: Uint8Array): Generator<Operation> {
  const parser = new Parser(content);
  let operands: Value[] = [], start = 0;
  for (let token; (token = parser.next()) !== undefined;) {
    if (!(token instanceof Keyword)) {
      operands.push(token);
      continue;
    }
    if (isKeyword(token, "ID")) parser.at = endOfInlinePicture(content, parser.at);
    yield { operator: token.word, operands, start, end: parser.at };
    operands = [];
    start = parser.at;
  }
}

/** A page's streams as one, since an operator may stand in another than its operands. */
export function contentOf(source: Source, page: Dict): Uint8Array {
  const streams = source.list(page.get("Contents")).flatMap((one) => source.stream(one) ?? []);
  return bytesOf(streams.map((stream) => textOf(source.decode(stream))).join("\n"));
}
