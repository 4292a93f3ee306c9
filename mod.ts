/** The public library. */

export { type DeviceOptions, listDevices, openDevice } from "./backends/registry.ts";
export { type BatchOptions, scanPages, scanRaster } from "./scan/batch.ts";
export type { Device, DeviceInfo, FrameFormat, FrameParameters } from "./scan/device.ts";
export type { ScanOptions } from "./scan/frame_reader.ts";
export { AUTO, type Option, type OptionValue, type SetResult } from "./scan/option.ts";
export type { ScannedPage } from "./scan/page.ts";
export { pageToRaster, writePage } from "./scan/page_output.ts";
export { ScanError, type Status } from "./scan/status.ts";
