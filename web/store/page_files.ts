/** The files in a stored page's folder. */

import type { StoredPage } from "../types.ts";

export type Placed = StoredPage & { readonly folder: string };

export const PAGE_FILES = {
  /** Every pixel: PNG, or the JPEG file that was uploaded. */
  image: "image",
  view: "view.jpg",
  thumbnail: "thumbnail.jpg",
  /** What `platen ocr -f json` writes for the image. */
  words: "words.json",
} as const;

export function pageFile(folder: string, kind: keyof typeof PAGE_FILES): string {
  return `${folder}/${PAGE_FILES[kind]}`;
}
