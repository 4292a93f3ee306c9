/** The frame of eSCL's documents. */

import { type Tag, writeXml } from "../driverless/xml.ts";

const NAMESPACES = {
  "xmlns:scan": "http://schemas.hp.com/imaging/escl/2011/05/03",
  "xmlns:pwg": "http://www.pwg.org/schemas/2010/12/sm",
};

export function writeDocument(rootName: string, children: readonly Tag[]): Uint8Array<ArrayBuffer> {
  return writeXml([`scan:${rootName}`, children, NAMESPACES]);
}
