/** Checking the fields of a JSON body. */

import { UsageError } from "../../base/errors.ts";
import { readObject } from "../http/bodies.ts";

type Field<T> = readonly [expected: string, isValid: (value: unknown) => value is T];
type Values<Fields> = { [Name in keyof Fields]?: Fields[Name] extends Field<infer T> ? T : never };

export const TEXT: Field<string> = ["a string", (value) => typeof value === "string"];
export const SOME_TEXT: Field<string> = [
  "a string that is not empty",
  (value): value is string => typeof value === "string" && value !== "",
];
export const SWITCH: Field<boolean> = ["true or false", (value) => typeof value === "boolean"];

export const IDS: Field<string[]> = [
  "a list of page ids",
  (value): value is string[] => Array.isArray(value) && value.every((id) => typeof id === "string"),
];

export function wholeNumber(min: number): Field<number> {
  const isValid = (value: unknown): value is number =>
    Number.isSafeInteger(value) && Number(value) >= min;
  return [`a whole number of ${min} or more`, isValid];
}

export function oneOf<const T>(choices: readonly T[]): Field<T> {
  return [`one of ${choices.join(", ")}`, (value): value is T => choices.includes(value as T)];
}

/** Every field may be absent, and none may be unknown. */
export async function readFields<Fields extends Record<string, Field<unknown>>>(
  request: Request,
  fields: Fields,
): Promise<Values<Fields>> {
  const body = await readObject(request);
  for (const [name, value] of Object.entries(body)) {
    if (!Object.hasOwn(fields, name)) {
      throw new UsageError(`unknown field "${name}"; there are ${Object.keys(fields).join(", ")}`);
    }
    const [expected, isValid] = fields[name];
    if (!isValid(value)) throw new UsageError(`${name} must be ${expected}`);
  }
  return body as Values<Fields>;
}
