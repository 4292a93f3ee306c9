/** Devices, their options and their last preview. */

import { UsageError } from "../../base/errors.ts";
import { type Choices, isChoices } from "../../scan/choices.ts";
import type { Scanner } from "../devices/scanner.ts";
import { fileResponse, noContent, readObject } from "../http/bodies.ts";
import type { Route } from "../http/route.ts";
import type { DeviceState } from "../types.ts";
import { listOf, named } from "./schemas.ts";
import type { Services } from "./services.ts";

export const DEVICE_FAILURES = {
  400: "An option or a value is refused.",
  404: "The device is not listed.",
  409: "The device is busy, empty, jammed or open.",
  502: "The device failed.",
};

function choicesIn(value: unknown): Choices {
  if (isChoices(value)) return value;
  throw new UsageError('options take true, false, numbers, strings, null or {"auto": true}');
}

export function deviceRoutes({ scanners, scans, events }: Services): Route[] {
  const answer = (scanner: Scanner, state: DeviceState): Response =>
    Response.json({ ...state, unfinished: scans.unfinished(scanner) });
  const setting = (afresh: boolean): Omit<Route, "method" | "id" | "summary"> => ({
    path: "/devices/{device}/options",
    body: named("Choices"),
    reply: named("Device"),
    failures: DEVICE_FAILURES,
    async handle({ request, key }) {
      const scanner = await scanners.get(key), choices = choicesIn(await readObject(request));
      return answer(scanner, await scanner.change(choices, { afresh }));
    },
  });
  return [{
    method: "GET",
    path: "/devices",
    id: "listDevices",
    summary: "List the devices on offer.",
    query: { refresh: { description: "Search again.", choices: ["true", "false"] } },
    reply: listOf(named("DeviceInfo")),
    handle: async ({ query }) =>
      Response.json(await scanners.list({ refresh: query.refresh === "true" })),
  }, {
    method: "GET",
    path: "/devices/{device}",
    id: "getDevice",
    summary: "Describe a device's options and their values. Its name is percent-encoded.",
    reply: named("Device"),
    failures: DEVICE_FAILURES,
    async handle({ key }) {
      const scanner = await scanners.get(key);
      return answer(scanner, await scanner.state());
    },
  }, {
    method: "DELETE",
    path: "/devices/{device}/unfinished",
    id: "finishStack",
    summary: "End the device's unfinished stack. The pages that it has given stay.",
    failures: { 409: "The device is scanning." },
    async handle({ key }) {
      scans.finish(await scanners.get(key));
      events.tell("devices");
      return noContent();
    },
  }, {
    method: "PATCH",
    id: "changeOptions",
    summary: "Set some options, all or none. They are kept for the device.",
    ...setting(false),
  }, {
    method: "PUT",
    id: "replaceOptions",
    summary: "Set some options, and put the others back to their defaults.",
    ...setting(true),
  }, {
    method: "GET",
    path: "/devices/{device}/preview",
    id: "getPreview",
    summary: "Fetch the last preview, which shows the whole bed.",
    query: { version: { description: "Ignored; it makes a browser fetch the picture anew." } },
    files: ["image/jpeg"],
    failures: { 404: "There has been no preview." },
    handle: async ({ key }) =>
      fileResponse((await scanners.get(key)).files.preview, { "content-type": "image/jpeg" }),
  }];
}
