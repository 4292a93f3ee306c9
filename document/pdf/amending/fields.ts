/** The tree of a form's fields. */

import type { Source } from "../objects/source.ts";
import type { Dict, Value } from "../objects/values.ts";

/** Every field and widget, each after its parent. */
export function fieldsOf(source: Source): Value[] {
  const fields = [...source.list(source.at(source.catalog, "AcroForm", "Fields"))];
  const seen = new Set<Dict | undefined>([undefined]);
  for (let i = 0; i < fields.length; i++) {
    const field = source.dict(fields[i]);
    if (!seen.has(field)) { for (const kid of source.list(field!.get("Kids"))) fields.push(kid); }
    seen.add(field);
  }
  return fields;
}

/** The fields that hold a digital signature. */
export function signedFields(source: Source): Value[] {
  return fieldsOf(source).filter((field) => source.at(field, "V", "ByteRange") !== undefined);
}

/** By a person, or by a program that grants rights to viewers. */
export function isSigned(source: Source): boolean {
  return signedFields(source).length > 0 || !!source.dict(source.catalog.get("Perms"))?.size;
}
