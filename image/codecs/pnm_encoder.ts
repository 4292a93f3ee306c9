/** Binary PBM, PGM or PPM, and PAM for a picture with alpha. */

import type { RasterFormat } from "../raster.ts";
import type { ByteSink, EncodeOptions, Encoder } from "./encoder.ts";

function header({ width, height, channels, depth }: RasterFormat, comment?: string): string {
  const remark = comment === undefined ? "" : `# ${comment.replace(/[\r\n]/g, " ")}\n`;
  const maxval = 2 ** depth - 1;
  if (depth === 1) return `P4\n${remark}${width} ${height}\n`;
  if (channels % 2 === 1) {
    return `P${channels === 1 ? 5 : 6}\n${remark}${width} ${height}\n${maxval}\n`;
  }
  return `P7\n${remark}WIDTH ${width}\nHEIGHT ${height}\nDEPTH ${channels}\nMAXVAL ${maxval}\n` +
    `TUPLTYPE ${channels === 2 ? "GRAYSCALE" : "RGB"}_ALPHA\nENDHDR\n`;
}

export async function start(
  format: RasterFormat,
  sink: ByteSink,
  { comment }: EncodeOptions,
): Promise<Encoder> {
  await sink(new TextEncoder().encode(header(format, comment)));
  return {
    async write(rows: Uint8Array): Promise<void> {
      await sink(rows);
    },
    finish: () => Promise.resolve(),
  };
}
