/**
 * Takes a page's own text out of searching and copying without changing a pixel. Invisible text is
 * deleted. Visible text must go on being drawn, so it is declared to stand for a space.
 */

import { bytesOf } from "../file.ts";
import { compressed } from "../objects/filters.ts";
import { contentOf, type Operation, operationsOf } from "../objects/operations.ts";
import type { Source } from "../objects/source.ts";
import {
  type Dict,
  dict,
  Name,
  nameOf,
  nameSyntax,
  type Stream,
  syntaxOf,
  textOf,
  type Value,
} from "../objects/values.ts";

const INVISIBLE = 3;
const SILENCE = "/Span<</ActualText( )>>BDC";
/** These set the text position anew, so that it no longer matters how far earlier text moved it. */
const MOVES = ["BT", "ET", "Td", "TD", "Tm", "T*", "'", '"'];
const SHOWS = ["Tj", "TJ", "'", '"'];
/** Forms within forms. PDFium draws none that lie deeper. */
const MAX_DEPTH = 64;

/** What an operator that shows text does besides. */
function sideEffects({ operator, operands: [wordSpace = 0, letterSpace = 0] }: Operation): string {
  if (operator === '"') return ` ${syntaxOf(wordSpace)} Tw ${syntaxOf(letterSpace)} Tc T* `;
  return operator === "'" ? " T* " : " ";
}

interface Drawing {
  readonly content: Uint8Array;
  readonly resources: Dict;
}

class Remover {
  /** By whether text starts out invisible. Undefined for a form that stays as it is. */
  private readonly forms = [0, 1].map(() => new Map<Stream, Stream | undefined>());

  constructor(private readonly source: Source, private readonly silencesVisible: boolean) {}

  /** Undefined if nothing changes. */
  clear({ content, resources }: Drawing, isInvisible: boolean, depth: number): Drawing | undefined {
    const { source } = this, objects = dict({}, source.dict(resources.get("XObject")));
    const edits = new Map<Operation, string>(), saved: boolean[] = [];
    const own = ({ start, end }: Operation): string => textOf(content.subarray(start, end));
    const silenced = (one: Operation): string => ` ${SILENCE} ${own(one)} EMC `;
    // Deleted text whose width what follows may still depend on.
    let deleted: Operation[] = [], isSilent = false;
    for (const operation of operationsOf(content)) {
      const { operator, operands: [first] } = operation;
      if (MOVES.includes(operator)) deleted = [];
      if (operator === "q") saved.push(isInvisible);
      else if (operator === "Q") isInvisible = saved.pop() ?? isInvisible;
      else if (operator === "Tr") isInvisible = first === INVISIBLE;
      else if (SHOWS.includes(operator) && isInvisible) {
        edits.set(operation, sideEffects(operation));
        deleted.push(operation);
      } else if (SHOWS.includes(operator)) {
        for (const needed of deleted.splice(0)) edits.set(needed, silenced(needed));
        if (this.silencesVisible && !isSilent) edits.set(operation, silenced(operation));
      } else if (operator === "Do" && first instanceof Name) {
        const stored = source.stream(source.at(resources, "XObject", first.name));
        const form = stored && this.clearForm(stored, resources, isInvisible, depth);
        // Drawn again with visible text, the same form must still have it.
        const name = isInvisible ? `${first.name}.cleared` : first.name;
        if (form) objects.set(name, form);
        if (form) edits.set(operation, ` ${nameSyntax(name)} Do `);
      }
      isSilent = operator === "BDC" && own(operation).includes(SILENCE);
    }
    if (edits.size === 0) return undefined;
    let text = "", at = 0;
    for (const [{ start, end }, edit] of edits) {
      text += textOf(content.subarray(at, start)) + edit;
      at = end;
    }
    return {
      content: bytesOf(text + textOf(content.subarray(at))),
      resources: objects.size > 0 ? dict({ XObject: objects }, resources) : resources,
    };
  }

  /** A copy, since pages that are not read may draw the same form. */
  private clearForm(
    form: Stream,
    outer: Dict,
    isInvisible: boolean,
    depth: number,
  ): Stream | undefined {
    const { source } = this, known = this.forms[Number(isInvisible)];
    if (nameOf(source.get(form.dict.get("Subtype"))) !== "Form" || depth > MAX_DEPTH) return;
    if (known.has(form)) return known.get(form);
    known.set(form, undefined);
    const resources = source.dict(form.dict.get("Resources")) ?? outer;
    const cleared = this.clear({ content: source.decode(form), resources }, isInvisible, depth + 1);
    if (!cleared) return undefined;
    known.set(form, compressed(cleared.content, dict({ Resources: cleared.resources }, form.dict)));
    return known.get(form);
  }
}

/** The entries of the page that change. Throws `BadPdf` if its operators cannot be read. */
export function withoutOldText(
  source: Source,
  page: Dict,
  which: "invisible" | "all",
): Record<string, Value> {
  const content = contentOf(source, page);
  const resources = source.dict(page.get("Resources")) ?? dict({});
  const cleared = new Remover(source, which === "all").clear({ content, resources }, false, 0);
  return cleared ? { Contents: compressed(cleared.content), Resources: cleared.resources } : {};
}
