/** PDF pages as PDFium draws them. */

import type { DecodeContext, LazyPage } from "./codec.ts";
import { PdfPage } from "./pdf_page.ts";
import { PdfDocument } from "./pdfium.ts";

export async function* pages(bytes: Uint8Array, context: DecodeContext): AsyncGenerator<LazyPage> {
  const pdf = await PdfDocument.open(bytes, context.password);
  for (let index = 0, count = pdf.pageCount; index < count; index++) {
    yield () => {
      using page = new PdfPage(pdf, index, context), drawing = page.draw(context.grey);
      return drawing.toRaster();
    };
  }
}
