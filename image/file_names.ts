/** Which files in a folder are pages, and in what order. A file that is named may be called anything. */

/** Formats that platen cannot read are among them, so that they are reported and not passed over. */
const PICTURE_NAME =
  /^[^.].*\.(png|jpe?g|tiff?|p[nbgpa]m|pcx|bmp|gif|webp|pdf|e?ps|hei[cf]|avif|jp2|jxl)(\.gz|\.bz2)?$/is;

export function isPictureName(name: string): boolean {
  return PICTURE_NAME.test(name);
}

/** Compares as people count: page-9 comes before page-10. The same in every locale. */
export function inNaturalOrder(a: string, b: string): number {
  const key = (name: string): string => name.replace(/\d+/g, (n) => n.padStart(20, "0")) + name;
  return key(a) < key(b) ? -1 : 1;
}
