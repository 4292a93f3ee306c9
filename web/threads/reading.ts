/** Tasks that read an upload or a stored page. */

import { readInput } from "../../base/files.ts";
import { type ReadOptions, readSheets } from "../../document/read.ts";
import { describeUnread, unreadWarning } from "../../document/unread.ts";
import { createWriter, type DocumentFormat, type Sheet } from "../../document/writer.ts";
import { ByteBuffer } from "../../image/codecs/encoder.ts";
import type { Orientation } from "../../ocr/page.ts";
import type { Upload } from "../http/bodies.ts";
import { pageFile, type Placed } from "../store/page_files.ts";
import { engine } from "./engine.ts";
import { formatOf } from "./uploads.ts";

/** `Worker.terminate` takes effect only when the thread returns to its event loop. */
function allowStopping(): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve));
}

async function documentOf(
  sheets: AsyncIterable<Sheet> | Iterable<Sheet>,
  format: DocumentFormat,
  keepSpacing = false,
): Promise<{ document: Uint8Array; warnings: string[] }> {
  const output = new ByteBuffer(), warnings: string[] = [];
  const onWarning = (message?: string): void => void (message && warnings.push(message));
  const writer = await createWriter(format, (bytes) => output.append(bytes), {
    keepSpacing,
    onWarning,
  });
  for await (const sheet of sheets) {
    sheet.warnings?.forEach(onWarning);
    onWarning(unreadWarning(sheet.source, sheet.number, sheet.page));
    await writer.add(sheet);
    await allowStopping();
  }
  await writer.finish();
  return { document: output.take(), warnings };
}

export type UploadOptions = ReadOptions & { format: DocumentFormat; keepSpacing?: boolean };

export function readUpload(
  { upload, options }: { upload: Upload; options: UploadOptions },
): ReturnType<typeof documentOf> {
  formatOf(upload);
  const sheets = readSheets(engine(), upload.bytes, { ...options, name: upload.name });
  return documentOf(sheets, options.format, options.keepSpacing);
}

/**
 * A stored page's words as JSON, and the turn that sets it upright. It writes nothing, since the
 * page may be deleted meanwhile.
 */
export async function readStored(
  { folder, source: name, scripts }: Placed,
): Promise<{ words: Uint8Array; upright: Orientation; warnings?: string[] }> {
  const bytes = await readInput(pageFile(folder, "image"));
  const [sheet] = await Array.fromAsync(readSheets(engine(), bytes, { name, scripts }));
  const { document: words } = await documentOf([sheet], "json"),
    unread = describeUnread(sheet.page);
  return { words, upright: sheet.page.orientation, warnings: unread ? [unread] : undefined };
}
