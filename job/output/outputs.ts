/** A document and its sidecar, written side by side and given their names together. */

import { OutputFile, type OutputOptions } from "../../base/files.ts";
import {
  createWriter,
  type DocumentFormat,
  documentFormatOfPath,
  type DocumentWriter,
  type Sheet,
  type WriterOptions,
} from "../../document/writer.ts";

export interface Target extends Pick<WriterOptions, "keepSpacing" | "keepOtherPages" | "madeFrom"> {
  readonly path: string;
  readonly format: DocumentFormat;
}

export interface OutputsOptions extends OutputOptions {
  /** Told what the sheets warn of, and what a writer cannot keep. */
  onWarning?(message: string): void;
}

/** The document, and the sidecar if there is one. A sidecar's extension may choose any text format. */
export function targetsOf(
  path: string,
  format: DocumentFormat,
  sidecar?: string,
  { keepSpacing }: Pick<Target, "keepSpacing"> = {},
): Target[] {
  const document = { path, format, keepSpacing };
  if (sidecar === undefined) return [document];
  const named = documentFormatOfPath(sidecar);
  return [document, {
    ...document,
    path: sidecar,
    format: named && named !== "pdf" ? named : "text",
  }];
}

/** Without `commit()`, disposing leaves every target as it was. */
export class Outputs implements Disposable {
  private readonly files: OutputFile[] = [];
  private readonly writers: DocumentWriter[] = [];

  private constructor(private readonly onWarning: OutputsOptions["onWarning"]) {}

  static async open(
    targets: readonly Target[],
    { sync, onWarning }: OutputsOptions = {},
  ): Promise<Outputs> {
    const outputs = new Outputs(onWarning);
    try {
      for (const { path, format, ...options } of targets) {
        const file = new OutputFile(path, { sync });
        outputs.files.push(file);
        outputs.writers.push(
          await createWriter(format, (bytes) => file.write(bytes), { ...options, onWarning }),
        );
      }
      return outputs;
    } catch (error) {
      outputs[Symbol.dispose]();
      throw error;
    }
  }

  async add(sheet: Sheet): Promise<void> {
    for (const message of sheet.warnings ?? []) this.onWarning?.(message);
    for (const writer of this.writers) await writer.add(sheet);
  }

  async commit(): Promise<void> {
    for (const writer of this.writers) await writer.finish();
    // The document comes last, so that its presence means that all is there.
    for (const file of this.files.toReversed()) file.commit();
  }

  [Symbol.dispose](): void {
    for (const file of this.files) file.discard();
  }
}
