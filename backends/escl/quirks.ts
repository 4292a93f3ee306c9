/** Where particular models depart from the protocol, as the sane-airscan and ipp-usb projects found. */

export interface Quirks {
  /** The Host header of a new job must say `localhost`. That breaks other models. */
  readonly localhostOnPost?: boolean;
  /** The Host header must have the port, even the default one. */
  readonly portInHost?: boolean;
  /** Between sheets, wait half as long as the last one took, but no longer than this. */
  readonly pauseBetweenPagesMs?: number;
  /** Answers to NextDocument that can mean "not yet", as 503 does. */
  readonly notYet?: readonly number[];
  /** A job that ran to its end must not be deleted. */
  readonly keepFinishedJobs?: boolean;
  /** Believe the feeder's state before a job. On other models it is not reliable. */
  readonly checkFeederFirst?: boolean;
  readonly maxDpi?: number;
}

/** What a scanner says of itself: two elements of its capabilities, and the Server header. */
export interface Identity {
  readonly model: string;
  readonly manufacturer: string;
  readonly server: string;
}

/** A maker's name is there in some firmware and missing in other, so the patterns take both. */
const QUIRKS: readonly (Quirks & Partial<Record<keyof Identity, RegExp>>)[] = [
  // These refuse a job that is addressed to their real name.
  { model: /^(HP )?(LaserJet MFP M630|Color LaserJet FlowMFP M578)$/, localhostOnPost: true },
  { server: /^HP_Compact_Server/, localhostOnPost: true },
  { model: /^EPSON /, portInHost: true },
  { manufacturer: /^EPSON$/i, portInHost: true },
  // Asked again at once, these report an empty feeder while sheets remain.
  // Some leave out the maker, and state no Manufacturer either: the DS-940DW calls itself just that.
  {
    model: /^(Brother |(A?DS|DCP|MFC|HL)-[A-Z]?\d{3,4}[A-Z]*( series)?$)/,
    pauseBetweenPagesMs: 1000,
  },
  { manufacturer: /^Brother/i, pauseBetweenPagesMs: 1000 },
  // Xerox.
  { model: /^(Xerox(\(R\))? )?B2[01]5( MFP)?$/, notYet: [404, 410], keepFinishedJobs: true },
  // A job on an empty feeder makes this Xerox, and this Canon, report a jam.
  { model: /^(Xerox(\(R\))? )?WorkCentre 3345$/, checkFeederFirst: true, notYet: [410] },
  { model: /^(Canon )?MF410 Series$/i, checkFeederFirst: true },
  // It lists 600 dpi, and scans at 300.
  { model: /^(Canon )?iR2625\/2630$/, maxDpi: 300 },
];

export function quirksOf(identity: Identity): Quirks {
  return QUIRKS.reduce((found: Quirks, { model, manufacturer, server, ...quirks }) => {
    const applies = model?.test(identity.model) || manufacturer?.test(identity.manufacturer) ||
      server?.test(identity.server);
    return applies ? { ...found, ...quirks } : found;
  }, {});
}

export interface UsbQuirks {
  /** It has the interfaces, but does not scan through them. */
  readonly cannotScan?: boolean;
  /** The Connection header, which is otherwise left out. */
  readonly connection?: string;
  readonly maxInterfaces?: number;
  /** What to reset before the first request. */
  readonly reset?: "interfaces" | "device";
  /** Just after it is opened it may answer 503, and break off that answer with an empty packet. */
  readonly startsSlowly?: boolean;
}

/** `name` matches the maker's and the product's string; `id` matches `vendor:product`. */
const USB_QUIRKS: readonly (UsbQuirks & { name?: RegExp; id?: RegExp })[] = [
  { name: /HP LaserJet MFP M28-M31$/, connection: "keep-alive" },
  { name: /HP OfficeJet Pro 8730$/, connection: "close" },
  // These hang when two interfaces are in use.
  { name: /(HP ScanJet Pro 4500 fn1|Brother QL-810W)$/, maxInterfaces: 1 },
  { name: /HP OfficeJet Pro 8710$/, reset: "interfaces" },
  // Asleep, the Xerox B205, B215 and B210 cannot even give their names.
  { id: /^0924:42e[89a]$/, reset: "device" },
  { name: /HP Color LaserJet Flow/, startsSlowly: true },
  // A printer that claims to scan.
  { name: /HP LaserJet M406$/, cannotScan: true },
  // These answer every request with 404.
  { name: /HP Laser (MFP (131 133 )?135|(103 )?107)/, cannotScan: true },
];

export function usbQuirksOf(device: { readonly id: string; readonly name: string }): UsbQuirks {
  return USB_QUIRKS.reduce((found: UsbQuirks, { name, id, ...quirks }) => {
    return name?.test(device.name) || id?.test(device.id) ? { ...found, ...quirks } : found;
  }, {});
}
