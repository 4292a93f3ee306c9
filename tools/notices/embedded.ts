/**
 * What is compiled or copied into a package that does not bring its licence file. Each text in
 * texts/ is the library's own, from Debian's package of it or from Node's LICENSE; that of Anti-Grain
 * Geometry heads its source files. Their years may be those of another version.
 */

export interface Part {
  readonly name: string;
  /** An SPDX identifier. */
  readonly licence: string;
  /** Files in texts/, without `.txt`. */
  readonly texts: readonly string[];
  /** For texts that name no holder. */
  readonly note?: string;
}

export interface Carrier {
  /** The version that was looked into. */
  readonly version: string;
  readonly parts: readonly Part[];
}

function mit(name: string, note: string): Part {
  return { name, licence: "MIT", texts: ["mit"], note };
}

function apache(name: string, note: string): Part {
  return { name, licence: "Apache-2.0", texts: ["apache-2.0"], note };
}

function bsd(clauses: 2 | 3, name: string, note: string): Part {
  return { name, licence: `BSD-${clauses}-Clause`, texts: [`bsd-${clauses}-clause`], note };
}

const ICU: Part = { name: "ICU", licence: "Unicode-3.0", texts: ["icu"] };
const ZLIB: Part = { name: "zlib", licence: "Zlib", texts: ["zlib"] };
const MUSL: Part = { name: "musl", licence: "MIT", texts: ["musl"] };
const ABSEIL = apache("Abseil", "Copyright The Abseil Authors");
const LIBCXX: Part = {
  name: "LLVM's C++ library",
  licence: "Apache-2.0 WITH LLVM-exception",
  texts: ["apache-2.0", "llvm"],
};

export const EMBEDDED: Readonly<Record<string, Carrier>> = {
  "@cwasm/webp": {
    version: "0.1.5",
    parts: [
      mit("cwasm-webp", "From LinusU/cwasm-webp, which names its licence and has no file for it."),
      { name: "libwebp", licence: "BSD-3-Clause", texts: ["libwebp"] },
      MUSL,
    ],
  },
  "@embedpdf/pdfium": {
    version: "2.15.1",
    parts: [
      { name: "FreeType", licence: "FTL", texts: ["freetype"] },
      { name: "libjpeg-turbo", licence: "IJG", texts: ["libjpeg"] },
      { name: "OpenJPEG", licence: "BSD-2-Clause", texts: ["openjpeg"] },
      { name: "Little CMS", licence: "MIT", texts: ["lcms"] },
      { name: "libpng", licence: "libpng-2.0", texts: ["libpng"] },
      { name: "Anti-Grain Geometry 2.3", licence: "LicenseRef-AGG-2.3", texts: ["agg"] },
      mit("fast_float", "Copyright (c) 2021 The fast_float authors"),
      mit("Emscripten", "Copyright (c) 2010-2014 Emscripten authors"),
      ...[ZLIB, ICU, ABSEIL, MUSL, LIBCXX],
    ],
  },
  "@jsquash/avif": {
    version: "2.1.1",
    parts: [
      bsd(2, "libavif", "Copyright 2019 Joe Drago\nCopyright 2018-2019 VideoLAN and dav1d authors"),
      {
        ...bsd(2, "libaom", "Copyright (c) 2016 Alliance for Open Media"),
        texts: ["bsd-2-clause", "aom-patent"],
      },
      mit("Emscripten", "Copyright (c) 2010-2014 Emscripten authors"),
      ...[MUSL, LIBCXX],
    ],
  },
  "@jsquash/jxl": {
    version: "1.3.0",
    parts: [
      bsd(3, "libjxl", "Copyright (c) the JPEG XL Project Authors"),
      bsd(3, "skcms", "Copyright (c) 2018 Google Inc."),
      apache("Highway", "Copyright Google LLC"),
      { name: "Brotli", licence: "MIT", texts: ["brotli"] },
      mit("Emscripten", "Copyright (c) 2010-2014 Emscripten authors"),
      ...[MUSL, LIBCXX],
    ],
  },
  "deno": {
    version: "2.9.6",
    parts: [
      { name: "V8", licence: "BSD-3-Clause", texts: ["v8"] },
      {
        name: "glibc's sine and cosine",
        licence: "LGPL-2.1-or-later",
        texts: ["lgpl-2.1"],
        note:
          "Copyright (C) Free Software Foundation, Inc. The source is in V8's third_party/glibc.",
      },
      { name: "Node.js", licence: "MIT", texts: ["node"] },
      apache("TypeScript", "Copyright (c) Microsoft Corporation"),
      { name: "simdutf", licence: "MIT", texts: ["simdutf"] },
      { name: "Brotli", licence: "MIT", texts: ["brotli"] },
      ...[ZLIB, ICU, ABSEIL, LIBCXX],
    ],
  },
  "zxing-wasm": {
    version: "3.1.8",
    parts: [
      apache("zxing-cpp", "Copyright ZXing authors, Nu-book Inc. and Axel Waggershauser"),
      {
        name: "libzueci",
        licence: "BSD-3-Clause",
        texts: ["bsd-3-clause"],
        note: "Copyright (C) 2022 gitlost",
      },
      mit("stb_image", "Copyright (c) 2017 Sean Barrett"),
      mit("Emscripten", "Copyright (c) 2010-2014 Emscripten authors"),
      ...[MUSL, LIBCXX],
    ],
  },
};
