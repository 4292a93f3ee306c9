/** HEIC through the system's libheif, which crops and turns the pictures. Each is a page, the main one first. */

import { PlatenError } from "../base/errors.ts";
import {
  allocateRaster,
  BadImage,
  checkSize,
  damaged,
  type DecodeContext,
  type LazyPage,
  unsupported,
} from "../image/codecs/codec.ts";
import { bytesPerRow, type Raster } from "../image/raster.ts";

/** heif_error: a code, a finer code and a message. */
const ERROR = { struct: ["i32", "i32", "pointer"] } as const;

const SYMBOLS = {
  heif_get_version: { parameters: [], result: "pointer" },
  heif_init: { parameters: ["pointer"], result: ERROR, optional: true },
  heif_have_decoder_for_format: { parameters: ["i32"], result: "i32" },
  heif_context_alloc: { parameters: [], result: "pointer" },
  heif_context_free: { parameters: ["pointer"], result: "void" },
  heif_context_read_from_memory: {
    parameters: ["pointer", "buffer", "usize", "pointer"],
    result: ERROR,
  },
  heif_context_get_number_of_top_level_images: { parameters: ["pointer"], result: "i32" },
  heif_context_get_list_of_top_level_image_IDs: {
    parameters: ["pointer", "buffer", "i32"],
    result: "i32",
  },
  heif_context_get_primary_image_ID: { parameters: ["pointer", "buffer"], result: ERROR },
  heif_context_get_image_handle: { parameters: ["pointer", "u32", "buffer"], result: ERROR },
  heif_image_handle_get_ispe_width: { parameters: ["pointer"], result: "i32" },
  heif_image_handle_get_ispe_height: { parameters: ["pointer"], result: "i32" },
  heif_image_handle_has_alpha_channel: { parameters: ["pointer"], result: "i32" },
  heif_image_handle_release: { parameters: ["pointer"], result: "void" },
  heif_decode_image: { parameters: ["pointer", "buffer", "i32", "i32", "pointer"], result: ERROR },
  heif_image_get_width: { parameters: ["pointer", "i32"], result: "i32" },
  heif_image_get_height: { parameters: ["pointer", "i32"], result: "i32" },
  heif_image_get_plane_readonly: { parameters: ["pointer", "i32", "buffer"], result: "pointer" },
  heif_image_release: { parameters: ["pointer"], result: "void" },
} as const;

type Libheif = Deno.DynamicLibrary<typeof SYMBOLS>["symbols"];

const FILE_NAMES: Readonly<Record<string, string>> = {
  darwin: "libheif.1.dylib",
  windows: "heif.dll",
};
const HEVC = 1, RGB = 1, INTERLEAVED_RGB = 10, INTERLEAVED_RGBA = 11, INTERLEAVED_PLANE = 10;
const UNSUPPORTED_FEATURE = 4;

let loaded: Libheif | undefined;

function open(): Libheif {
  const file = Deno.env.get("PLATEN_LIBHEIF") || (FILE_NAMES[Deno.build.os] ?? "libheif.so.1");
  try {
    return Deno.dlopen(file, SYMBOLS).symbols;
  } catch (cause) {
    // The library for Node says in its own words that it has no FFI.
    if (cause instanceof PlatenError) throw new BadImage(cause.message);
    throw new BadImage(`HEIC needs ${file}; on Debian and Ubuntu, install libheif1`, { cause });
  }
}

/** Throws what is missing and the remedy. */
function libheif(): Libheif {
  if (loaded) return loaded;
  const heif = open();
  // Since 1.14 the decoders may be plug-ins, which this loads.
  heif.heif_init?.(null);
  if (heif.heif_have_decoder_for_format(HEVC)) return loaded = heif;
  throw new BadImage(
    "libheif has no decoder for HEIC; on Debian and Ubuntu, install libheif-plugin-libde265",
  );
}

export function libheifVersion(): string {
  return Deno.UnsafePointerView.getCString(libheif().heif_get_version()!);
}

function checked(error: Uint8Array): void {
  const [code] = new Int32Array(error.buffer), [, text] = new BigUint64Array(error.buffer);
  if (code === 0) return;
  const address = Deno.UnsafePointer.create(text);
  const message = address ? Deno.UnsafePointerView.getCString(address).trim() : `error ${code}`;
  throw code === UNSUPPORTED_FEATURE
    ? unsupported(`this kind of HEIC (${message})`)
    : damaged(message);
}

/** Makes a call that returns a pointer through its argument. */
function pointerFrom(call: (out: BigUint64Array<ArrayBuffer>) => Uint8Array): Deno.PointerValue {
  const out = new BigUint64Array(1);
  checked(call(out));
  return Deno.UnsafePointer.create(out[0]);
}

function copyOf(
  heif: Libheif,
  image: Deno.PointerValue,
  channels: 3 | 4,
  context: DecodeContext,
): Raster {
  const width = heif.heif_image_get_width(image, INTERLEAVED_PLANE);
  const height = heif.heif_image_get_height(image, INTERLEAVED_PLANE), stride = new Int32Array(1);
  checkSize(width, height, context);
  const plane = heif.heif_image_get_plane_readonly(image, INTERLEAVED_PLANE, stride);
  const raster = allocateRaster({ width, height, channels, depth: 8 }),
    length = bytesPerRow(raster);
  if (!plane || stride[0] < length) throw damaged("it has no picture");
  const rows = new Deno.UnsafePointerView(plane);
  for (let y = 0; y < height; y++) {
    rows.copyInto(raster.data.subarray(y * length, (y + 1) * length), y * stride[0]);
  }
  return raster;
}

function decode(
  heif: Libheif,
  file: Deno.PointerValue,
  id: number,
  context: DecodeContext,
): Raster {
  const handle = pointerFrom((out) => heif.heif_context_get_image_handle(file, id, out));
  let image: Deno.PointerValue = null;
  try {
    checkSize(
      heif.heif_image_handle_get_ispe_width(handle),
      heif.heif_image_handle_get_ispe_height(handle),
      context,
    );
    const hasAlpha = heif.heif_image_handle_has_alpha_channel(handle) !== 0;
    const layout = hasAlpha ? INTERLEAVED_RGBA : INTERLEAVED_RGB;
    image = pointerFrom((out) => heif.heif_decode_image(handle, out, RGB, layout, null));
    return copyOf(heif, image, hasAlpha ? 4 : 3, context);
  } finally {
    if (image) heif.heif_image_release(image);
    heif.heif_image_handle_release(handle);
  }
}

export function* pages(bytes: Uint8Array, context: DecodeContext): Generator<LazyPage> {
  const heif = libheif(), file = heif.heif_context_alloc(), main = new Uint32Array(1);
  try {
    const own = bytes as Uint8Array<ArrayBuffer>;
    checked(heif.heif_context_read_from_memory(file, own, BigInt(bytes.length), null));
    checked(heif.heif_context_get_primary_image_ID(file, main));
    const ids = new Uint32Array(heif.heif_context_get_number_of_top_level_images(file));
    heif.heif_context_get_list_of_top_level_image_IDs(file, ids, ids.length);
    for (const id of new Set([...main, ...ids])) yield () => decode(heif, file, id, context);
  } finally {
    heif.heif_context_free(file);
  }
}
