/** Every route, with those that are about the server itself. */

import { VERSION } from "../../base/version.ts";
import { noContent } from "../http/bodies.ts";
import type { Route } from "../http/route.ts";
import { deviceRoutes } from "./devices.ts";
import { documentRoutes } from "./documents.ts";
import { ocrRoutes } from "./ocr.ts";
import { openApiOf } from "./openapi.ts";
import { pageRoutes } from "./pages.ts";
import { scanRoutes } from "./scans.ts";
import { INTEGER, object, STRING } from "./schemas.ts";
import type { Services } from "./services.ts";
import { settingsRoutes } from "./settings.ts";

export function allRoutes(services: Services): Route[] {
  const { admission, guard, events } = services;
  const routes: Route[] = [
    ...[ocrRoutes, deviceRoutes, scanRoutes, pageRoutes, documentRoutes, settingsRoutes]
      .flatMap((routesOf) => routesOf(services)),
    {
      method: "GET",
      path: "/health",
      id: "getHealth",
      summary: "Tell that the server is up, and how full its queue is.",
      open: true,
      reply: object({
        status: { const: "ok" },
        version: STRING,
        requests: { ...INTEGER, description: "Those being read or waiting to be." },
        capacity: { ...INTEGER, description: "With this many, the next gets a 503." },
      }),
      handle() {
        const { admitted: requests, capacity } = admission;
        return Response.json({ status: "ok", version: VERSION, requests, capacity });
      },
    },
    {
      method: "GET",
      path: "/events",
      id: "getEvents",
      summary: "Follow changes as server-sent events. Each holds the server's id and a count of " +
        "the changes to pages, devices and settings. One comes at once, and one every 10 seconds.",
      files: ["text/event-stream"],
      handle: ({ request }) => request.method === "HEAD" ? noContent() : events.listen(),
    },
    {
      method: "POST",
      path: "/session",
      id: "startSession",
      summary: "Exchange the token for a cookie, which a browser then sends in its place.",
      handle: ({ request }) => noContent({ "set-cookie": guard.sessionCookie(request) }),
    },
    {
      method: "GET",
      path: "/openapi.json",
      id: "getOpenApi",
      summary: "Describe the routes.",
      open: true,
      files: ["application/json"],
      handle: () => Response.json(openApiOf(routes)),
    },
  ];
  return routes;
}
