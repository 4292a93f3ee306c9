import { Engine } from "../ocr/engine.ts";
import type { RecogniseOptions } from "../ocr/options.ts";
import type { Page } from "../ocr/page.ts";
import { load, rasterOf, type Source, type SourceOptions } from "./source.ts";

/**
 * Reads one picture on the caller's thread, with an engine of its own. For several, keeping an
 * `Engine` or a `BackgroundEngine` is faster.
 */
export async function recognise(
  source: Source,
  options: RecogniseOptions & SourceOptions = {},
): Promise<Page> {
  const raster = await rasterOf(await load(source), { ...options, grey: true });
  using engine = new Engine();
  return await engine.recognise(raster, options);
}
