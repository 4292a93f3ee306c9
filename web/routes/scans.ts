/** Starting, following and cancelling scans. */

import { UsageError } from "../../base/errors.ts";
import { isChoices } from "../../scan/choices.ts";
import { codeOf } from "../http/failures.ts";
import type { Route } from "../http/route.ts";
import { DEVICE_FAILURES } from "./devices.ts";
import { readFields, SWITCH, TEXT, wholeNumber } from "./fields.ts";
import { BOOLEAN, INTEGER, named, object, STRING } from "./schemas.ts";
import type { Services } from "./services.ts";

const REQUEST_FIELDS = {
  device: TEXT,
  settings: TEXT,
  options: ["an object of option values", isChoices],
  count: wholeNumber(1),
  preview: SWITCH,
} as const;

const REQUEST = object({}, {
  device: { ...STRING, description: "By default that of the settings, or the first listed." },
  settings: { ...STRING, description: "The name of saved settings, for this scan alone." },
  options: { ...named("Choices"), description: "Over the settings or defaults, for this scan." },
  count: { ...INTEGER, minimum: 1, description: "By default a feeder is emptied." },
  preview: { ...BOOLEAN, description: "Make the device's preview, and no page." },
});

export function scanRoutes({ scanners, scans, settings }: Services): Route[] {
  return [{
    method: "POST",
    path: "/scans",
    id: "startScan",
    summary: "Start a scan. Without settings or options it uses those kept for the device.",
    query: {
      wait: {
        description: "Answer when the scan has ended, with a failing status if it failed.",
        choices: ["true", "false"],
      },
    },
    body: REQUEST,
    reply: named("Scan"),
    failures: { ...DEVICE_FAILURES, 507: "No more pages can be kept." },
    async handle({ request, query }) {
      const { options, count, preview = false, ...body } = await readFields(
        request,
        REQUEST_FIELDS,
      );
      const saved = body.settings === undefined ? undefined : settings.read(body.settings);
      const name = body.device ?? saved?.device ?? (await scanners.list())[0]?.name;
      if (name === undefined) throw new UsageError("no scanner was found");
      const choices = saved || options ? { ...saved?.options, ...options } : undefined;
      const job = scans.start(await scanners.get(name), { preview, count, choices });
      if (query.wait === "true") await job.finished;
      return Response.json(job.status, { status: job.error ? codeOf(job.error) : 200 });
    },
  }, {
    method: "GET",
    path: "/scans/{scan}",
    id: "getScan",
    summary: "Tell how far a scan has come.",
    reply: named("Scan"),
    handle: ({ key }) => Response.json(scans.get(key).status),
  }, {
    method: "DELETE",
    path: "/scans/{scan}",
    id: "cancelScan",
    summary: "Cancel a scan. Its finished pages stay.",
    reply: named("Scan"),
    async handle({ key }) {
      const job = scans.get(key);
      job.cancel();
      await job.finished;
      return Response.json(job.status);
    },
  }];
}
