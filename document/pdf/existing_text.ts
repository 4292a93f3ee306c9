import { InputError } from "../../base/errors.ts";
import { BadImage } from "../../image/codecs/codec.ts";
import { PdfDocument } from "../../image/codecs/pdfium.ts";

/** Returns a test of whether a page, counted from 1, has text of its own, seen or unseen. */
export async function textTest(
  bytes: Uint8Array,
  name: string,
): Promise<(page: number) => boolean> {
  const { api, handle } = await PdfDocument.open(bytes).catch((error) => {
    throw error instanceof BadImage ? new InputError(`${name}: ${error.message}`) : error;
  });
  return (number) => {
    const page = api.FPDF_LoadPage(handle, number - 1), text = api.FPDFText_LoadPage(page);
    const count = api.FPDFText_CountChars(text);
    api.FPDFText_ClosePage(text);
    api.FPDF_ClosePage(page);
    return count > 0;
  };
}
