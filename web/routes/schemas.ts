/** The JSON of the routes as OpenAPI schemas. types.ts says the same in TypeScript. */

import { OPTION_TYPES, UNITS } from "../../scan/option.ts";
import { STATUSES } from "../../scan/status.ts";
import type { Schema } from "../http/route.ts";

export const STRING = { type: "string" }, BOOLEAN = { type: "boolean" };
export const INTEGER = { type: "integer" }, NUMBER = { type: "number" };
export const ROTATION = { enum: [0, 90, 180, 270], description: "Degrees clockwise." };

export type Fields = Readonly<Record<string, Schema>>;

export function object(required: Fields, optional: Fields = {}): Schema {
  const properties = { ...required, ...optional };
  return { type: "object", required: Object.keys(required), properties };
}

export function listOf(items: Schema): Schema {
  return { type: "array", items };
}

export function named(name: string): Schema {
  return { $ref: `#/components/schemas/${name}` };
}

const STATUS = { enum: STATUSES, description: "What the device reported." };
const FLAGS = "active settable readable hardware emulated automatic advanced auto".split(" ");

export const SCHEMAS: Fields = {
  Failure: {
    description: "A scan that was waited for and failed is described in full.",
    anyOf: [object({ error: STRING }, { status: STATUS }), named("Scan")],
  },
  Value: { type: ["boolean", "number", "string", "array", "null"], items: NUMBER },
  Choices: {
    type: "object",
    description: 'Values by option name. null presses a button; {"auto": true} is automatic.',
    additionalProperties: { anyOf: [named("Value"), object({ auto: { const: true } })] },
  },
  DeviceInfo: object({ name: STRING, vendor: STRING, model: STRING, type: STRING }),
  Option: object({
    name: STRING,
    title: STRING,
    description: STRING,
    type: { enum: OPTION_TYPES },
    unit: { enum: UNITS },
    length: { ...INTEGER, description: "Elements of a vector, or the most bytes in a string." },
    ...Object.fromEntries(FLAGS.map((flag) => [flag, BOOLEAN])),
  }, {
    group: STRING,
    value: named("Value"),
    constraint: {
      anyOf: [
        object({ min: NUMBER, max: NUMBER }, { step: NUMBER }),
        listOf(NUMBER),
        listOf(STRING),
      ],
    },
  }),
  Device: object({
    name: STRING,
    options: listOf(named("Option")),
    feeder: BOOLEAN,
    duplex: BOOLEAN,
  }, {
    preview: { ...STRING, description: "Changes with each preview." },
    scan: { ...STRING, description: "The id of the scan that is running." },
    unfinished: named("UnfinishedStack"),
  }),
  UnfinishedStack: object({
    reason: { enum: ["turn", "stopped", "mismatch"] },
    pass: { enum: ["front", "back"] },
    sheet: { ...INTEGER, description: "The sheet of the pass, from 1, that must lie on top." },
    fronts: INTEGER,
    backs: INTEGER,
  }, { error: STRING }),
  Scan: object({
    id: STRING,
    device: STRING,
    preview: BOOLEAN,
    state: { enum: ["running", "waiting", "done", "cancelled", "failed"] },
    progress: { type: ["number", "null"], description: "Of the present page, from 0 to 1." },
    pages: { ...listOf(STRING), description: "The ids of the finished pages." },
  }, { error: STRING, status: STATUS, warnings: listOf(STRING) }),
  Page: object({
    id: STRING,
    source: STRING,
    width: INTEGER,
    height: INTEGER,
    text: { enum: ["pending", "read", "failed"] },
  }, {
    rotation: ROTATION,
    error: STRING,
    warnings: listOf(STRING),
    scripts: { ...listOf(STRING), description: "The only scripts that were expected." },
    skipped: { enum: ["blank", "separator", "rescanned", "chosen"] },
    split: { const: true, description: "A new document begins here." },
    document: { ...INTEGER, description: "From 1. A skipped page has none." },
  }),
  Settings: object({ name: STRING, device: STRING, options: named("Choices") }),
};
