/** The routes as an OpenAPI 3.1 document. */

import { VERSION } from "../../base/version.ts";
import type { Route, Schema } from "../http/route.ts";
import { WARNINGS_HEADER } from "../http/warnings.ts";
import { READING_SCHEMAS } from "./reading_schemas.ts";
import { named, object, SCHEMAS, STRING } from "./schemas.ts";

const FILE = { type: "string", format: "binary" };
const UPLOAD = {
  "application/octet-stream": { schema: FILE },
  "multipart/form-data": { schema: object({ file: FILE }) },
};

const WARNINGS = {
  [WARNINGS_HEADER]: {
    description: "What was not read, or was left out or changed: a JSON array of messages.",
    schema: STRING,
  },
};

function json(schema: unknown): Schema {
  return { "application/json": { schema } };
}

function responsesOf({ reply, files = [], warns, failures }: Route): Schema {
  const content = {
    ...Object.fromEntries(files.map((type) => [type, {}])),
    ...reply && json(reply),
  };
  const done = reply || files.length > 0
    ? { 200: { description: "Done.", content, headers: warns ? WARNINGS : undefined } }
    : { 204: { description: "Done." } };
  const failed = Object.entries({ ...failures, default: "Any other failure." })
    .map(([code, description]) => [code, { description, content: json(named("Failure")) }]);
  return { ...done, ...Object.fromEntries(failed) };
}

function operationOf(route: Route): Schema {
  const { id, summary, path, query = {}, headers = {}, body, open } = route;
  const key = /\{(\w+)\}/.exec(path)?.[1];
  return {
    operationId: id,
    summary,
    security: open ? [] : undefined,
    parameters: [
      ...key ? [{ name: key, in: "path", required: true, schema: STRING }] : [],
      ...Object.entries(query).map(([name, { description, choices }]) => (
        { name, in: "query", description, schema: { ...STRING, enum: choices } }
      )),
      ...Object.entries(headers).map(([name, description]) => (
        { name, in: "header", description, schema: STRING }
      )),
    ],
    requestBody: body && { required: true, content: body === "file" ? UPLOAD : json(body) },
    responses: responsesOf(route),
  };
}

export function openApiOf(routes: readonly Route[]): Schema {
  const paths: Record<string, Record<string, Schema>> = {};
  for (const route of routes) {
    (paths[route.path] ??= {})[route.method.toLowerCase()] = operationOf(route);
  }
  return {
    openapi: "3.1.0",
    info: { title: "platen serve", version: VERSION, description: "Scanning and OCR over HTTP." },
    // The token is needed only by a server that was given one.
    security: [{ token: [] }, {}],
    paths,
    components: {
      schemas: { ...SCHEMAS, ...READING_SCHEMAS },
      securitySchemes: { token: { type: "http", scheme: "bearer" } },
    },
  };
}
