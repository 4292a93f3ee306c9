/** The pictures that a path stands for: every page of a file, or of each image in a folder. */

import { causeOf, InputError } from "../../base/errors.ts";
import { readInput } from "../../base/files.ts";
import { isWhole, release } from "../../base/memory.ts";
import { statOf } from "../../base/paths.ts";
import { decodePages } from "../../image/decode.ts";
import { inNaturalOrder, isPictureName } from "../../image/file_names.ts";
import type { Raster, Resolution } from "../../image/raster.ts";
import { ScanError } from "../../scan/status.ts";

/** For pictures that state no resolution, or one that no scan has. */
const ASSUMED_RESOLUTION: Resolution = { x: 300, y: 300 };
const BELIEVABLE_DPI = { min: 10, max: 9600 };

export interface Picture {
  readonly path: string;
  readonly raster: Raster;
  readonly resolution: Resolution;
}

export interface Stack {
  readonly path: string;
  readonly isFolder: boolean;
  readonly files: readonly string[];
}

export async function findStack(path: string): Promise<Stack> {
  try {
    if (!(await Deno.stat(path)).isDirectory) return { path, isFolder: false, files: [path] };
    const names = (await Array.fromAsync(Deno.readDir(path)))
      .filter(({ name, isDirectory }) => !isDirectory && isPictureName(name))
      .map(({ name }) => name);
    return {
      path,
      isFolder: true,
      files: names.sort(inNaturalOrder).map((name) => `${path}/${name}`),
    };
  } catch (error) {
    const status = error instanceof Deno.errors.PermissionDenied ? "access-denied" : "invalid";
    throw new ScanError(status, causeOf(error), { cause: error });
  }
}

function resolutionOf({ resolution }: Raster): Resolution {
  const believable = (dpi: number) => dpi >= BELIEVABLE_DPI.min && dpi <= BELIEVABLE_DPI.max;
  if (!resolution || !believable(resolution.x) || !believable(resolution.y)) {
    return ASSUMED_RESOLUTION;
  }
  // PNG counts dots per metre, which turns 300 dpi into 299.9994.
  return { x: Math.round(resolution.x), y: Math.round(resolution.y) };
}

/** The pictures in order, each decoded when it is asked for. With `frees`, that frees the last. */
export async function* picturesOf(
  { files, isFolder }: Stack,
  { frees = false }: { readonly frees?: boolean } = {},
): AsyncGenerator<Picture, undefined> {
  for (const path of files) {
    // Opening a named pipe would wait for a writer, for ever.
    if (isFolder && statOf(path)?.isFile === false) {
      throw new ScanError("io-error", `${path}: not a regular file`);
    }
    const bytes = await readInput(path).catch((error) => {
      throw new ScanError("io-error", error.message, { cause: error });
    });
    try {
      for await (const raster of decodePages(bytes, { name: path })) {
        yield { path, raster, resolution: resolutionOf(raster) };
        if (frees && isWhole(raster.data)) release(raster.data);
      }
      if (frees) release(bytes);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new ScanError("io-error", error.message, { cause: error });
    }
  }
}
