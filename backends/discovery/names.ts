/** Text from the network, made fit for a device's name and description. */

import type { DeviceInfo } from "../../scan/device.ts";

/** Names are printed, and other programs parse them by the line. */
export const printable = (text: string): string => text.replace(/\p{Cc}+/gu, " ").trim();

export const asIdPart = (text: string): string =>
  encodeURIComponent(text.toWellFormed()).replaceAll("'", "%27");

/** A scanner's name may begin with its maker's, or be all that tells the maker. */
export function describe(
  name: string,
  fullName: string,
  vendor: string | undefined,
  protocol: string,
): DeviceInfo {
  vendor ||= /^(\S+) /.exec(fullName)?.[1] ?? protocol;
  const repeatsVendor = fullName.toLowerCase().startsWith(`${vendor.toLowerCase()} `);
  const model = fullName.slice(repeatsVendor ? vendor.length + 1 : 0) || "unnamed";
  return { name, vendor, model, type: "scanner" };
}
