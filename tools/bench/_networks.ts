/** How much the networks compute on a page, and how near that comes to the kernel's peak. */

import { decodeImage } from "../../image/decode.ts";
import { Affine } from "../../ocr/geometry.ts";
import type { Kernels, Workspace } from "../../ocr/kernels/workspace.ts";
import { planeFromRaster } from "../../ocr/plane.ts";
import { readPage } from "../../ocr/read_page.ts";
import { Reader } from "../../ocr/reader/reader.ts";

export interface Work {
  multiplyAdds: number;
  /** In the convolution kernel. */
  kernelMs: number;
  /** On the whole page, from its raster. */
  pageMs: number;
}

/** Has the workspace's convolutions counted and timed into `work`. */
function meter(workspace: Workspace, work: Work): void {
  const { kernels } = workspace;
  const convolve: Kernels["convolve"] = (...args) => {
    const [, , taps, , tapBytes, , channels, , , columns] = args, start = performance.now();
    kernels.convolve(...args);
    work.kernelMs += performance.now() - start;
    work.multiplyAdds += taps * tapBytes * channels * columns;
  };
  Object.assign(workspace, { kernels: { ...kernels, convolve } });
}

/** Multiply-adds a millisecond at best: long sums over data that fits the first-level cache. */
export function peakRate(): number {
  const { workspace } = new Reader(1, 0), depth = 1024, channels = 16, columns = 8, calls = 200;
  const [input, weights, output] = [0, 1, 2].map(() => workspace.allocate(2 * depth * channels));
  const times = Array.from({ length: 300 }, () => {
    const start = performance.now();
    for (let call = 0; call < calls; call++) {
      workspace.kernels
        .convolve(input, depth, 1, 0, depth, weights, channels, output, channels, columns, 0, 0);
    }
    return performance.now() - start;
  });
  return calls * depth * channels * columns / Math.min(...times);
}

/** The fastest of `runs` readings of a file's first page, on this thread and after one to warm up. */
export async function workOn(path: string, runs: number): Promise<Work> {
  const raster = await decodeImage(Deno.readFileSync(path), { grey: true, keepHues: true });
  const reader = new Reader(1, 0), { workspace } = reader, { top } = workspace;
  const work: Work = { multiplyAdds: 0, kernelMs: 0, pageMs: 0 }, results: Work[] = [];
  const source = { raster, toInput: Affine.translation(0, 0) };
  meter(workspace, work);
  for (let run = 0; run <= runs; run++) {
    work.multiplyAdds = work.kernelMs = 0;
    workspace.top = top;
    reader.beginPage();
    const start = performance.now();
    await readPage(reader, planeFromRaster(workspace, raster), source, raster, {});
    results.push({ ...work, pageMs: performance.now() - start });
  }
  return results.reduce((best, one) => one.pageMs < best.pageMs ? one : best);
}
