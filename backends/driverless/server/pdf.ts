/** A PDF as scanners make them: one JPEG to a page, and nothing else. */

import { ByteBuffer } from "../../../image/codecs/encoder.ts";
import { encodeImage } from "../../../image/encode.ts";
import type { Raster } from "../../../image/raster.ts";
import { ScanError } from "../../../scan/status.ts";

export const JPEG_QUALITY = 90;
const POINTS_PER_INCH = 72;
/** It holds the whole stack, and some feeders never run out. */
const MAX_BYTES = 1 << 28;
const [CATALOG, PAGE_TREE] = [1, 2];

export class JpegPdf {
  readonly #file = new ByteBuffer().text("%PDF-1.4\n");
  /** By object number, less one. */
  readonly #offsets = [0, 0];
  readonly #pages: number[] = [];

  async add(page: Raster): Promise<void> {
    const jpeg = await encodeImage(page, "jpeg", { quality: JPEG_QUALITY });
    if (this.#file.length + jpeg.length > MAX_BYTES) {
      throw new ScanError("no-memory", `the PDF is over the limit of ${MAX_BYTES} bytes`);
    }
    const { width, height, channels, resolution: { x, y } = { x: 300, y: 300 } } = page;
    const [across, down] = [width / x, height / y].map((inches) =>
      (inches * POINTS_PER_INCH).toFixed(4)
    );
    const samples = `/ColorSpace/Device${channels > 2 ? "RGB" : "Gray"}/BitsPerComponent 8`;
    const image = this.#put(
      `/Subtype/Image/Width ${width}/Height ${height}${samples}/Filter/DCTDecode`,
      jpeg,
    );
    const content = this.#put("", new TextEncoder().encode(`${across} 0 0 ${down} 0 0 cm /I Do`));
    const parts = `/Resources<</XObject<</I ${image} 0 R>>>>/Contents ${content} 0 R`;
    this.#pages.push(
      this.#put(`/Type/Page/Parent ${PAGE_TREE} 0 R/MediaBox[0 0 ${across} ${down}]${parts}`),
    );
  }

  /** Undefined if there is no page. */
  finish(): Uint8Array<ArrayBuffer> | undefined {
    if (this.#pages.length === 0) return undefined;
    const kids = this.#pages.map((page) => `${page} 0 R`).join(" ");
    this.#put(`/Type/Catalog/Pages ${PAGE_TREE} 0 R`, undefined, CATALOG);
    this.#put(`/Type/Pages/Kids[${kids}]/Count ${this.#pages.length}`, undefined, PAGE_TREE);
    const start = this.#file.length, size = this.#offsets.length + 1;
    const entries = this.#offsets.map((offset) => `${String(offset).padStart(10, "0")} 00000 n \n`);
    return this.#file.text(`xref\n0 ${size}\n0000000000 65535 f \n${entries.join("")}`)
      .text(`trailer\n<</Size ${size}/Root ${CATALOG} 0 R>>\nstartxref\n${start}\n%%EOF\n`).take();
  }

  #put(entries: string, stream?: Uint8Array, object = this.#offsets.length + 1): number {
    this.#offsets[object - 1] = this.#file.length;
    this.#file.text(`${object} 0 obj\n<<${entries}`);
    if (!stream) this.#file.text(">>");
    else this.#file.text(`/Length ${stream.length}>>\nstream\n`).append(stream).text("\nendstream");
    this.#file.text("\nendobj\n");
    return object;
  }
}
