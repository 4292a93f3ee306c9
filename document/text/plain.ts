import { pageText } from "../../ocr/page.ts";
import type { TextFormat } from "./text_format.ts";

/** A form feed parts the pages, as in the output of pdftotext and Tesseract. */
export function plainText(spell: (text: string) => string = (text) => text): TextFormat {
  return {
    between: "\f",
    body: ({ page }) => spell(pageText(page)),
    async withSpacing() {
      const { spacedText } = await import("./spacing.ts");
      return { ...this, body: ({ page }) => spacedText(page, spell) };
    },
  };
}

export const PLAIN: TextFormat = plainText();
