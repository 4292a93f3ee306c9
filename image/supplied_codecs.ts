import type { Codec } from "./codecs/codec.ts";

/** Decoders that need a native library. The layer above fills them in, so this one runs anywhere. */
export const suppliedCodecs: { heic?: () => Promise<Codec> } = {};
