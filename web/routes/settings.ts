/** Settings saved under a name, which `platen scan --settings` shares. */

import { InputError, UsageError } from "../../base/errors.ts";
import { noContent } from "../http/bodies.ts";
import { HttpError } from "../http/failures.ts";
import type { Route } from "../http/route.ts";
import type { NamedSettings } from "../types.ts";
import { readFields, TEXT } from "./fields.ts";
import { listOf, named, object, STRING } from "./schemas.ts";
import type { Services } from "./services.ts";

const MAX_SETTINGS = 200;

export function settingsRoutes({ settings, scanners, events }: Services): Route[] {
  // One damaged file must not hide the others. Using it by name tells what is wrong.
  const readable = (name: string): NamedSettings[] => {
    try {
      return [{ name, ...settings.read(name) }];
    } catch (error) {
      if (error instanceof InputError) return [];
      throw error;
    }
  };
  return [{
    method: "GET",
    path: "/settings",
    id: "listSettings",
    summary: "List the saved settings.",
    reply: listOf(named("Settings")),
    handle: () => Response.json(settings.names().flatMap(readable)),
  }, {
    method: "PUT",
    path: "/settings/{name}",
    id: "saveSettings",
    summary: "Save a device's present options under a name.",
    body: object({ device: STRING }),
    reply: named("Settings"),
    failures: { 507: "No more settings can be saved." },
    async handle({ request, key: name }) {
      const { device } = await readFields(request, { device: TEXT });
      if (device === undefined) throw new UsageError("the body must name a device");
      const options = await (await scanners.get(device)).activeChoices();
      if (settings.names().filter((other) => other !== name).length >= MAX_SETTINGS) {
        throw new HttpError(507, `the limit of ${MAX_SETTINGS} saved settings is reached`);
      }
      settings.write(name, { device, options });
      events.tell("settings");
      return Response.json({ name, device, options });
    },
  }, {
    method: "DELETE",
    path: "/settings/{name}",
    id: "deleteSettings",
    summary: "Delete saved settings.",
    handle({ key: name }) {
      if (!settings.names().includes(name)) {
        throw new HttpError(404, `no settings are saved as "${name}"`);
      }
      settings.remove(name);
      events.tell("settings");
      return noContent();
    },
  }];
}
