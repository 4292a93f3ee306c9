/** Routes as data, so that matching, checking and the OpenAPI document have one definition. */

import { UsageError } from "../../base/errors.ts";
import { HttpError } from "./failures.ts";

export type Schema = Readonly<Record<string, unknown>>;

export interface Parameter {
  readonly description: string;
  /** The only values allowed, in lower case. A request may write them in any. */
  readonly choices?: readonly string[];
  /** Other names for choices. */
  readonly aliases?: Readonly<Record<string, string>>;
}

export interface Call {
  readonly request: Request;
  /** The decoded segment that stands for the path's `{placeholder}`. */
  readonly key: string;
  readonly query: Readonly<Record<string, string | undefined>>;
}

export interface Route {
  readonly method: "GET" | "POST" | "PUT" | "PATCH" | "DELETE";
  /** With at most one `{placeholder}`. */
  readonly path: string;
  /** The operation's name in generated clients. */
  readonly id: string;
  readonly summary: string;
  /** Needs no token. */
  readonly open?: boolean;
  readonly query?: Readonly<Record<string, Parameter>>;
  /** Descriptions of the request's headers, by name. */
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: Schema | "file";
  /** The schema of an answer in JSON. */
  readonly reply?: Schema;
  /** The media types of other answers. With neither, the answer is 204. */
  readonly files?: readonly string[];
  /** The answer may have a header of warnings. */
  readonly warns?: boolean;
  /** The failures that are particular to the route, by status. */
  readonly failures?: Readonly<Record<number, string>>;
  handle(call: Call): Response | Promise<Response>;
}

function keyIn(pathname: string, { path }: Route): string | undefined {
  const given = pathname.split("/"), wanted = path.split("/");
  const at = wanted.findIndex((segment) => segment.startsWith("{"));
  const fits = given.length === wanted.length &&
    wanted.every((segment, i) => i === at || segment === given[i]);
  return fits ? given[at] ?? "" : undefined;
}

export function findRoute(routes: readonly Route[], method: string, { pathname }: URL): Route {
  const matches = routes.filter((route) => keyIn(pathname, route) !== undefined);
  const route = matches.find((route) => route.method === (method === "HEAD" ? "GET" : method));
  if (route) return route;
  if (matches.length === 0) throw new HttpError(404, "no such route; /openapi.json lists them");
  const allow = matches.map(({ method }) => method).join(", ");
  throw new HttpError(405, `${pathname} takes ${allow}`, { allow });
}

/** A mistyped parameter is refused, where ignoring it would give a wrong answer. */
export function callOf(route: Route, request: Request, url: URL): Call {
  const known = route.query ?? {}, query: Record<string, string> = {};
  for (const [name, value] of url.searchParams) {
    if (!Object.hasOwn(known, name)) {
      const names = Object.keys(known).join(", ") || "none";
      throw new UsageError(`unknown parameter "${name}"; ${route.path} takes ${names}`);
    }
    const { choices, aliases = {} } = known[name], lower = value.toLowerCase();
    query[name] = Object.hasOwn(aliases, lower) ? aliases[lower] : choices ? lower : value;
    if (choices && !choices.includes(query[name])) {
      throw new UsageError(`${name} must be one of ${choices.join(", ")}, not "${value}"`);
    }
  }
  try {
    const key = decodeURIComponent(keyIn(url.pathname, route)!);
    return { request, key, query };
  } catch {
    throw new UsageError("the path is not properly percent-encoded");
  }
}
