/** What reading needs to know of a file and PDFium does not tell. It is loaded only then. */

import { ByteBuffer } from "../../../image/codecs/encoder.ts";
import { rewrite } from "../amending/whole_file.ts";
import { PdfFile } from "../file.ts";
import { Source } from "../objects/source.ts";
import { BadPdf } from "../objects/values.ts";

async function sourceOf(bytes: Uint8Array, password?: string): Promise<Source | undefined> {
  try {
    return await Source.open(bytes, password);
  } catch (error) {
    if (error instanceof BadPdf) return undefined;
    throw error;
  }
}

/** Whether the form says that viewers are to draw its fields anew from their values. */
export async function hasStaleFields(bytes: Uint8Array, password?: string): Promise<boolean> {
  const source = await sourceOf(bytes, password);
  return source?.get(source.at(source.catalog, "AcroForm", "NeedAppearances")) === true;
}

/** The file written anew, if it is damaged and can be mended. PDFium cannot mend one with object streams. */
export async function repaired(
  bytes: Uint8Array,
  password?: string,
): Promise<Uint8Array | undefined> {
  const source = await sourceOf(bytes, password), output = new ByteBuffer();
  if (!source?.damage) return undefined;
  await rewrite(source, new PdfFile((part) => output.append(part)));
  return output.take();
}
