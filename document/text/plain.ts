import { pageText } from "../../ocr/page.ts";
import type { TextFormat } from "./text_format.ts";

/** A form feed parts the pages, as in the output of pdftotext and Tesseract. */
export const PLAIN: TextFormat = { between: "\f", body: ({ page }) => pageText(page) };
