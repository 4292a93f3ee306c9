/** What stands in the bundle for the bytes of a model. */

import type { StoredFile } from "../../base/embedded_file.ts";

export function storedFile(url: () => URL, length: number): StoredFile {
  const openAt = (start: number): Deno.FsFile => {
    const file = Deno.openSync(url());
    file.seekSync(start, Deno.SeekMode.Start);
    return file;
  };
  const some = (count: number | null): number => {
    if (!count) throw new Error(`${url().pathname} is cut short`);
    return count;
  };
  return {
    length,
    readInto(target, start): void {
      using file = openAt(start);
      for (let at = 0; at < target.length;) at += some(file.readSync(target.subarray(at)));
    },
    async readAside(target, start): Promise<void> {
      using file = openAt(start);
      for (let at = 0; at < target.length;) at += some(await file.read(target.subarray(at)));
    },
  };
}
