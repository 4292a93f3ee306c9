/** Starting, following and cancelling scans. */

import { UsageError } from "../../base/errors.ts";
import { isChoices } from "../../scan/choices.ts";
import type { ScanJob } from "../devices/scans.ts";
import { codeOf } from "../http/failures.ts";
import type { Route } from "../http/route.ts";
import { DEVICE_FAILURES } from "./devices.ts";
import { readFields, SOME_TEXT, SWITCH, TEXT, wholeNumber } from "./fields.ts";
import { BOOLEAN, INTEGER, named, object, STRING } from "./schemas.ts";
import { SCRIPT_PARAMETERS, scriptsIn } from "./scripts.ts";
import type { Services } from "./services.ts";

const REQUEST_FIELDS = {
  device: TEXT,
  settings: TEXT,
  options: ["an object of option values", isChoices],
  count: wholeNumber(1),
  preview: SWITCH,
  twoPass: SWITCH,
  rotateBacks: SWITCH,
  skipBlank: SWITCH,
  deskew: SWITCH,
  crop: SWITCH,
  splitOnBlank: SWITCH,
  splitOnBarcode: SOME_TEXT,
  script: TEXT,
  lang: TEXT,
  resume: SWITCH,
} as const;

const REQUEST = object({}, {
  device: { ...STRING, description: "By default that of the settings, or the first listed." },
  settings: { ...STRING, description: "The name of saved settings, for this scan alone." },
  options: { ...named("Choices"), description: "Over the settings or defaults, for this scan." },
  count: { ...INTEGER, minimum: 1, description: "By default a feeder is emptied." },
  preview: { ...BOOLEAN, description: "Make the device's preview, and no page." },
  twoPass: { ...BOOLEAN, description: "Scan the fronts, and wait for the stack to be turned." },
  rotateBacks: { ...BOOLEAN, description: "The backs come upside down." },
  skipBlank: { ...BOOLEAN, description: "Mark blank pages as skipped." },
  deskew: { ...BOOLEAN, description: "Straighten the pages." },
  crop: { ...BOOLEAN, description: "Cut away what lies around the sheet." },
  splitOnBlank: { ...BOOLEAN, description: "A blank sheet is skipped, and parts two documents." },
  splitOnBarcode: { ...STRING, description: "So is a sheet whose barcode begins with this." },
  script: { ...STRING, ...SCRIPT_PARAMETERS.script },
  lang: { ...STRING, ...SCRIPT_PARAMETERS.lang },
  resume: { ...BOOLEAN, description: "Carry on with the device's unfinished stack, as it began." },
});

async function startScan(services: Services, request: Request): Promise<ScanJob> {
  const { scanners, scans } = services;
  const { device, resume, ...fields } = await readFields(request, REQUEST_FIELDS);
  const { settings, options, preview, script, lang, ...stack } = fields;
  const [surplus] = resume ? Object.keys(fields) : [];
  if (surplus) throw new UsageError(`a stack is resumed as it began, so without ${surplus}`);
  const scripts = scriptsIn({ script, lang }) ?? services.scripts;
  const saved = settings === undefined ? undefined : services.settings.read(settings);
  const name = device ?? saved?.device ?? (await scanners.list())[0]?.name;
  if (name === undefined) throw new UsageError("no scanner was found");
  const scanner = await scanners.get(name);
  if (resume) return scans.resume(scanner);
  const choices = saved || options ? { ...saved?.options, ...options } : undefined;
  return preview
    ? scans.preview(scanner, choices)
    : scans.start(scanner, { ...stack, choices, scripts });
}

export function scanRoutes(services: Services): Route[] {
  const { scans } = services;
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
      const job = await startScan(services, request);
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
