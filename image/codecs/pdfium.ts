/** A PDF that is open in PDFium. Each has an instance of its own, which goes when it does. */

import { init, type WrappedPdfiumModule } from "@embedpdf/pdfium";
import binary from "@embedpdf/pdfium/pdfium.wasm" with { type: "bytes" };
import { BadImage, damaged, truncated } from "./codec.ts";
import type { Address } from "./machine.ts";
import { mendDoubleStarts } from "./pdf_repair.ts";

const WRONG_PASSWORD = 4, UNKNOWN_SECURITY = 5;
/** How far from the end of a file, not counting zeros, its end mark may be. */
const TAIL_LENGTH = 1 << 16;

let module: WebAssembly.Module | undefined;

/** PDFium would rebuild what is left of a file that was cut short, and quietly lose the rest. */
function checkComplete(bytes: Uint8Array): void {
  const end = bytes.findLastIndex((byte) => byte !== 0) + 1;
  const tail = new TextDecoder("latin1").decode(
    bytes.subarray(Math.max(0, end - TAIL_LENGTH), end),
  );
  if (tail.lastIndexOf("%%EOF") <= tail.lastIndexOf("endobj")) throw truncated();
}

export class PdfDocument {
  readonly handle: Address;
  /** Room for the results that PDFium returns through pointers. */
  readonly #results: Address;

  private constructor(
    readonly api: WrappedPdfiumModule,
    private readonly memory: WebAssembly.Memory,
    bytes: Uint8Array,
  ) {
    api.PDFiumExt_Init();
    this.#results = this.allocate(64);
    const copy = this.allocate(bytes.length);
    this.bytes(copy, bytes.length).set(bytes);
    mendDoubleStarts(this.bytes(copy, bytes.length));
    this.handle = api.FPDF_LoadMemDocument(copy, bytes.length, "");
    if (this.handle) return;
    if ([WRONG_PASSWORD, UNKNOWN_SECURITY].includes(api.FPDF_GetLastError())) {
      throw new BadImage("the PDF is encrypted; remove its password first (qpdf --decrypt)");
    }
    throw damaged("its PDF structure cannot be read");
  }

  static async open(bytes: Uint8Array): Promise<PdfDocument> {
    checkComplete(bytes);
    let memory: WebAssembly.Memory | undefined;
    const api = await init({
      print(): void {},
      printErr(): void {},
      instantiateWasm(imports: WebAssembly.Imports, done: (made: WebAssembly.Instance) => void) {
        const instance = new WebAssembly.Instance(
          module ??= new WebAssembly.Module(binary),
          imports,
        );
        memory = instance.exports.memory as WebAssembly.Memory;
        done(instance);
        return instance.exports;
      },
    });
    return new PdfDocument(api, memory!, bytes);
  }

  allocate(length: number): Address {
    const address = length < 2 ** 31 ? this.api.pdfium.wasmExports.malloc(length) >>> 0 : 0;
    if (address === 0) throw new BadImage("there is not enough memory for the page");
    return address;
  }

  free(address: Address): void {
    this.api.pdfium.wasmExports.free(address);
  }

  /** Valid until the next call into PDFium. */
  bytes(address: Address, length: number): Uint8Array {
    return new Uint8Array(this.memory.buffer, address, length);
  }

  /** The 32-bit numbers that a call writes to the address that it is given. */
  results(
    kind: new (buffer: ArrayBufferLike, at: number, count: number) => Iterable<number>,
    count: number,
    call: (to: Address) => unknown,
  ): number[] {
    this.bytes(this.#results, 4 * count).fill(0);
    call(this.#results);
    return [...new kind(this.memory.buffer, this.#results, count)];
  }

  /** Where the numbers lie as floats, until `results` or this is called again. */
  floats(values: readonly number[]): Address {
    new Float32Array(this.memory.buffer, this.#results, values.length).set(values);
    return this.#results;
  }
}
