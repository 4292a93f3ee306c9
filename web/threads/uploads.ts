/** Which files the server takes. */

import { InputError } from "../../base/errors.ts";
import { BadImage } from "../../image/codecs/codec.ts";
import { recogniseFormat } from "../../image/formats.ts";
import type { Upload } from "../http/bodies.ts";

/** PostScript is a program, and a compressed file may hold one. */
const REFUSED_FORMATS = ["PostScript", "gzip", "bzip2"];

export function formatOf({ bytes, name }: Upload): string {
  try {
    const format = recogniseFormat(bytes).name;
    if (!REFUSED_FORMATS.includes(format)) return format;
    throw new BadImage(`${format} files are not taken over HTTP; platen ocr reads them`);
  } catch (error) {
    throw error instanceof BadImage ? new InputError(`${name}: ${error.message}`) : error;
  }
}
