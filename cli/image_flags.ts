/** The flags of every command that reads images. */

import { UsageError } from "../base/errors.ts";
import { type DecodeOptions, DEFAULT_MAX_PIXELS, type PageRange } from "../image/decode.ts";
import type { Arguments, Flag } from "./flags.ts";
import { PASSWORD_FLAG, passwordFrom } from "./pdf_flags.ts";

export const IMAGE_FLAGS: readonly Flag[] = [
  { name: "pages", value: "LIST", help: "read only these pages of each file, such as 1,3-5,8-" },
  { name: "max-pixels", value: "N", help: `refuse a larger page (default ${DEFAULT_MAX_PIXELS})` },
  PASSWORD_FLAG,
];

function parsePages(list: string): PageRange[] {
  return list.split(",").map((item) => {
    const [, from, to = from] = /^\s*(\d+)(?:-(\d*))?\s*$/.exec(item) ?? [];
    const first = Number(from), last = to === "" ? Infinity : Number(to);
    if (first >= 1 && last >= first) return { first, last };
    throw new UsageError(`--pages takes page numbers and ranges such as 1,3-5,8-, not "${list}"`);
  });
}

export function decodeOptionsFrom(args: Arguments): DecodeOptions {
  const pages = args.text("pages");
  return {
    maxPixels: args.integer("max-pixels", 1),
    pages: pages === undefined ? undefined : parsePages(pages),
    password: passwordFrom(args),
  };
}

export const SPLIT_ON_BARCODE_FLAG: Flag = {
  name: "split-on-barcode",
  value: "TEXT",
  help: "end a document at each sheet whose barcode begins with TEXT",
};
