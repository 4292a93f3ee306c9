/** The public library. */

import "./ffi/system_codecs.ts";

export { type DeviceOptions, listDevices, openDevice } from "./backends/registry.ts";
export { type BatchOptions, scanPages } from "./job/feeder/feed.ts";
export { scanRaster } from "./scan/batch.ts";
export type { Device, DeviceInfo, FrameFormat, FrameParameters } from "./scan/device.ts";
export type { ScanOptions } from "./scan/frame_reader.ts";
export { AUTO, type Option, type OptionValue, type SetResult } from "./scan/option.ts";
export type { ScannedPage } from "./scan/page.ts";
export { pageToRaster, writePage } from "./scan/page_output.ts";
export { ScanError, type Status } from "./scan/status.ts";

export { scanStack } from "./job/feeder/job.ts";
export type { FeederEvent, FeederJobOptions, FeederJobResult } from "./job/feeder/options.ts";
export { readFiles, type ReadFilesOptions } from "./job/files/batch.ts";
export { watchFolder, type WatchOptions } from "./job/files/hot_folder.ts";
export type { FileEvent, Outcome } from "./job/files/options.ts";

export { InputError, OutputError, PlatenError, UsageError } from "./base/errors.ts";
export { createLogger, type Logger, type LogLevel } from "./base/log.ts";

export { decodeImage, type DecodeOptions, decodePages } from "./image/decode.ts";
export { encodeImage } from "./image/encode.ts";
export type { Raster, Resolution } from "./image/raster.ts";

export { BackgroundEngine, type BackgroundOptions } from "./library/background_engine.ts";
export { recognise } from "./library/recognise.ts";
export type { Pixels, Source, SourceOptions } from "./library/source.ts";

export { Engine, type EngineOptions } from "./ocr/engine.ts";
export type { RecogniseOptions, Stage } from "./ocr/options.ts";
export {
  type Barcode,
  type Block,
  type Box,
  type Character,
  type Line,
  type Page,
  pageText,
  UNKNOWN,
  type Word,
} from "./ocr/page.ts";
export type { Script } from "./ocr/scripts.ts";
export type { Survey } from "./ocr/survey.ts";
export { GlyphBook } from "./ocr/taught/glyph_book.ts";

export { check, type Expectation, type Verdict } from "./document/checks/expectations.ts";
export { GlyphDatabase } from "./document/glyph_database.ts";
export { type ReadOptions, readSheets, sheetOf } from "./document/read.ts";
export {
  createWriter,
  type DocumentFormat,
  type DocumentWriter,
  type Sheet,
  type WriterOptions,
} from "./document/writer.ts";
