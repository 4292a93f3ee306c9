/** The kinds of file that platen can tell apart by their first bytes. */

import { BadImage, type Codec } from "./codecs/codec.ts";

interface Format {
  readonly name: string;
  /** Matches the start of the file, with each byte as two hexadecimal digits or as a character. */
  readonly signature: { readonly hex: RegExp } | { readonly text: RegExp };
  /** Absent for formats that are only named, so that the message can say what the file is. */
  readonly load?: () => Promise<Codec>;
}

const FORMATS: readonly Format[] = [
  { name: "PNG", signature: { hex: /^89504e470d0a1a0a/ }, load: () => import("./codecs/png.ts") },
  { name: "JPEG", signature: { hex: /^ffd8ff/ }, load: () => import("./codecs/jpeg.ts") },
  {
    name: "TIFF",
    signature: { hex: /^(49492[ab]00|4d4d002[ab])/ },
    load: () => import("./codecs/tiff.ts"),
  },
  { name: "PNM", signature: { text: /^P[1-7][\s#]/ }, load: () => import("./codecs/pnm.ts") },
  { name: "GIF", signature: { text: /^GIF8[79]a/ }, load: () => import("./codecs/gif.ts") },
  { name: "BMP", signature: { hex: /^424d.{26}000000/ }, load: () => import("./codecs/bmp.ts") },
  { name: "WebP", signature: { text: /^RIFF.{4}WEBP/s }, load: () => import("./codecs/webp.ts") },
  {
    name: "PCX",
    signature: { hex: /^0a0[02-5]0[01]0[1248]/ },
    load: () => import("./codecs/pcx.ts"),
  },
  { name: "gzip", signature: { hex: /^1f8b08/ }, load: () => import("./codecs/gzip.ts") },
  { name: "bzip2", signature: { text: /^BZh[1-9]/ }, load: () => import("./codecs/bzip2.ts") },
  {
    name: "PostScript",
    signature: { hex: /^((04)?2521|c5d0d3c6)/ },
    load: () => import("./codecs/postscript.ts"),
  },
  {
    name: "AVIF",
    signature: { text: /^.{4}ftyp(m[is]f1(.{4}){1,6})?avi[fs]/s },
    load: () => import("./codecs/avif.ts"),
  },
  {
    name: "HEIC",
    signature: { text: /^.{4}ftyp(he[iv][cxms]|m[is]f1)/s },
    load: () => import("./codecs/heic.ts"),
  },
  { name: "JPEG 2000", signature: { hex: /^(0000000c6a502020|ff4fff51)/ } },
  {
    name: "JPEG XL",
    signature: { hex: /^(ff0a|0000000c4a584c20)/ },
    load: () => import("./codecs/jxl.ts"),
  },
  { name: "JBIG2", signature: { hex: /^974a42320d0a1a0a/ } },
  { name: "DjVu", signature: { text: /^AT&TFORM/ } },
  { name: "Photoshop", signature: { text: /^8BPS/ } },
  { name: "SVG", signature: { text: /^\s*(<[?!][^>]*>\s*)*<svg\b/ } },
  { name: "ZIP", signature: { hex: /^504b0304/ } },
  { name: "xz", signature: { hex: /^fd377a585a00/ } },
  { name: "Zstandard", signature: { hex: /^28b52ffd/ } },
  // Last, because other things may come before its header.
  { name: "PDF", signature: { text: /%PDF-\d/ }, load: () => import("./codecs/pdf.ts") },
];

/** A PDF's header may lie anywhere in this many bytes. */
const HEAD_LENGTH = 1024;

function findFormat(bytes: Uint8Array): Format | undefined {
  const head = bytes.subarray(0, HEAD_LENGTH);
  const hex = head.toHex(), text: string = Reflect.apply(String.fromCharCode, undefined, head);
  return FORMATS.find(({ signature }) =>
    "hex" in signature ? signature.hex.test(hex) : signature.text.test(text)
  );
}

/** What a file is by its first bytes, whether or not platen reads that. */
export function nameOfFormat(bytes: Uint8Array): string | undefined {
  return findFormat(bytes)?.name;
}

export function formatNameOf(bytes: Uint8Array): string | undefined {
  return findFormat(bytes)?.name;
}

export function recogniseFormat(bytes: Uint8Array): Required<Format> {
  if (bytes.length === 0) throw new BadImage("the file is empty");
  const format = findFormat(bytes);
  if (!format) throw new BadImage("not an image in any format that platen reads");
  if (!format.load) {
    throw new BadImage(`${format.name} files are not supported; convert it to PNG, JPEG or TIFF`);
  }
  return { ...format, load: format.load };
}
