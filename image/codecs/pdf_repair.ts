const START_OF_IMAGE = 0xd8, START_OF_SCAN = 0xda, FILL = 0xff, NEWLINE = 0x0a;

/**
 * tiff2pdf 4.5.0 starts a JPEG stream twice, before and after its tables, and libjpeg then draws
 * nothing. The second start is overwritten, in place, with bytes that JPEG allows as padding.
 */
export function mendDoubleStarts(pdf: Uint8Array): void {
  for (
    let start = pdf.indexOf(START_OF_IMAGE);
    start >= 0;
    start = pdf.indexOf(START_OF_IMAGE, start + 1)
  ) {
    if (pdf[start - 1] !== FILL || pdf[start - 2] !== NEWLINE) continue;
    if (
      !/stream\r?\n$/.test(String.fromCharCode(...pdf.subarray(Math.max(0, start - 9), start - 1)))
    ) continue;
    for (let at = start + 1; pdf[at] === FILL && pdf[at + 1] !== START_OF_SCAN;) {
      if (pdf[at + 1] === START_OF_IMAGE) pdf[at + 1] = FILL;
      at += pdf[at + 1] === FILL ? 1 : 2 + (pdf[at + 2] << 8 | pdf[at + 3]);
    }
  }
}
