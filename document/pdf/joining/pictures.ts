/** Many files list every page's scan in one dictionary. A chosen page takes only what it draws. */

import { unlessBad } from "../objects/cross_reference.ts";
import { contentOf, operationsOf } from "../objects/operations.ts";
import type { Source } from "../objects/source.ts";
import { dict, nameOf, type Ref } from "../objects/values.ts";

export function dropUnusedPictures(source: Source, page: Ref): void {
  const resources = source.dict(source.at(page, "Resources"));
  const listed = source.dict(resources?.get("XObject"));
  if (!listed) return;
  const names = unlessBad(() =>
    new Set(
      operationsOf(contentOf(source, source.dict(page)!))
        .filter(({ operator }) => operator === "Do").map(({ operands }) => nameOf(operands[0])),
    )
  );
  if (!names) return;
  const XObject = new Map([...listed].filter(([name]) => names.has(name)));
  // A form without resources of its own draws from the page's.
  const borrows = [...XObject.values()].some((one) =>
    source.name(source.at(one, "Subtype")) === "Form" && !source.at(one, "Resources")
  );
  if (!borrows) source.edit(page, { Resources: dict({ XObject }, resources) });
}
