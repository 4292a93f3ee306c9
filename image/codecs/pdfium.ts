/** A PDF that is open in PDFium. Each has an instance of its own, which goes when it does. */

import { init, type WrappedPdfiumModule } from "@embedpdf/pdfium";
import binary from "@embedpdf/pdfium/pdfium.wasm" with { type: "bytes" };
import { BadImage, damaged, truncated } from "./codec.ts";
import type { Address } from "./machine.ts";
import { mendDoubleStarts } from "./pdf_repair.ts";

const WRONG_PASSWORD = 4, UNKNOWN_SECURITY = 5;
/** How far from the end of a file, not counting zeros, its end mark may be. */
const TAIL_LENGTH = 1 << 16;

/** Room for a few numbers, or for a name. */
const RESULTS_LENGTH = 256;

let module: WebAssembly.Module | undefined;

/** PDFium would rebuild what is left of a file that was cut short, and quietly lose the rest. */
function checkComplete(bytes: Uint8Array): void {
  const end = bytes.findLastIndex((byte) => byte !== 0) + 1;
  const tail = new TextDecoder("latin1").decode(
    bytes.subarray(Math.max(0, end - TAIL_LENGTH), end),
  );
  if (tail.lastIndexOf("%%EOF") <= tail.lastIndexOf("endobj")) throw truncated();
}

/** The file is whole, but PDFium does not find its pages. */
export class BrokenStructure extends BadImage {}

export class PdfDocument {
  readonly handle: Address;
  /** Room for the results that PDFium returns through pointers. */
  readonly #results: Address;

  private constructor(
    readonly api: WrappedPdfiumModule,
    private readonly memory: WebAssembly.Memory,
    bytes: Uint8Array,
    password?: string,
  ) {
    api.PDFiumExt_Init();
    this.#results = this.allocate(RESULTS_LENGTH);
    const copy = this.allocate(bytes.length);
    this.bytes(copy, bytes.length).set(bytes);
    mendDoubleStarts(this.bytes(copy, bytes.length));
    this.handle = api.FPDF_LoadMemDocument(copy, bytes.length, "");
    if (password) this.handle ||= api.FPDF_LoadMemDocument(copy, bytes.length, password);
    if (this.handle) return;
    const error = api.FPDF_GetLastError();
    if (error === UNKNOWN_SECURITY) {
      throw new BadImage("the PDF is encrypted for a certificate or by a rights manager");
    }
    if (error === WRONG_PASSWORD) {
      throw new BadImage(
        password
          ? "the PDF is encrypted, and the password does not open it"
          : "the PDF is encrypted; give its password with --password-file or PLATEN_PDF_PASSWORD",
      );
    }
    throw new BrokenStructure(damaged("its PDF structure cannot be read").message);
  }

  static async open(bytes: Uint8Array, password?: string): Promise<PdfDocument> {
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
    return new PdfDocument(api, memory!, bytes, password);
  }

  get pageCount(): number {
    const count = this.api.FPDF_GetPageCount(this.handle);
    if (count < 1) throw damaged("it has no pages");
    return count;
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

  /** The numbers that a call writes to the address that it is given. */
  results(
    kind: new (buffer: ArrayBufferLike, at: number, count: number) => Iterable<number>,
    count: number,
    call: (to: Address) => unknown,
  ): number[] {
    this.bytes(this.#results, 8 * count).fill(0);
    call(this.#results);
    return [...new kind(this.memory.buffer, this.#results, count)];
  }

  /** The text that a call writes, without its end mark. Empty if it does not fit in the length that the call is given. */
  text(call: (to: Address, length: number) => number): string {
    const length = call(this.#results, RESULTS_LENGTH);
    const bytes = this.bytes(this.#results, length > RESULTS_LENGTH ? 0 : length);
    return new TextDecoder().decode(bytes).slice(0, -1);
  }

  /** Where the numbers lie as floats, until `results` or this is called again. */
  floats(values: readonly number[]): Address {
    new Float32Array(this.memory.buffer, this.#results, values.length).set(values);
    return this.#results;
  }
}
