/** Microtek's SCSI-2 scanners: `microtek2:/dev/sgN` and `microtek2:libusb:BUS:DEVICE`. */

import type { Device, DeviceInfo } from "../../scan/device.ts";
import { ScanError } from "../../scan/status.ts";
import type { BackendContext } from "../backend.ts";
import { type Attributes, checkAttributes, parseAttributes, SOURCES } from "./attributes.ts";
import type { Source } from "./attributes.ts";
import { MicrotekDevice } from "./device.ts";
import { Discovery } from "./discovery.ts";
import { identify, type Model } from "./models.ts";
import { Scanner } from "./scanner.ts";

export async function list(context: BackendContext): Promise<DeviceInfo[]> {
  const discovery = await Discovery.load(context), devices: DeviceInfo[] = [];
  for (const id of await discovery.candidates()) {
    try {
      await using scanner = await Scanner.connect(discovery.link(id), { signal: context.signal });
      const identity = identify(await scanner.inquire());
      if (!await discovery.entryFor(id, identity)) continue;
      await scanner.testUnitReady().catch((error) => {
        // A scanner that is warming up, or reports its own power-on, is there all the same.
        if (!(error instanceof ScanError)) throw error;
        context.debug(1, `${id}: ${error.message}`);
      });
      const { name: model } = identity.model;
      devices.push({ name: `microtek2:${id}`, vendor: "Microtek", model, type: "flatbed scanner" });
    } catch (error) {
      if (!(error instanceof ScanError) || context.signal.aborted) throw error;
      if (error.status === "access-denied") context.warn(error.message);
      else context.debug(1, `${id}: ${error.message}`);
    }
  }
  return devices;
}

/** The flatbed, and the accessories that are attached. */
async function readSources(scanner: Scanner, model: Model): Promise<Attributes[]> {
  const read = async (source: Source) => {
    const attributes = parseAttributes(await scanner.readAttributes(source), source, model);
    checkAttributes(attributes);
    return attributes;
  };
  const sources = [await read(SOURCES.flatbed)], status = await scanner.readStatus();
  const accessories = [
    [SOURCES.feeder, status.has("feederAttached")],
    [SOURCES.transparency, status.has("transparencyAttached")],
    [SOURCES.filmstrip, true],
  ] as const;
  for (const [source, isAttached] of accessories) {
    if (isAttached && sources[0].accessories & source.accessory) sources.push(await read(source));
  }
  return sources;
}

export async function open(id: string, context: BackendContext): Promise<Device> {
  if (!id) throw new ScanError("invalid", "no Microtek scanner was found");
  const discovery = await Discovery.load(context), link = discovery.link(id);
  await using scanner = await Scanner.connect(link, { signal: context.signal, patient: true });
  const identity = identify(await scanner.inquire()), { model, firmware } = identity;
  context.debug(1, `${id} is a ${model.name} with firmware ${firmware}`);
  const sources = await readSources(scanner, model);
  const tuning = (await discovery.entryFor(id, identity))?.tuning ?? discovery.global;
  return new MicrotekDevice(`microtek2:${id}`, link, { model, sources, tuning });
}
