/** What stands in the bundle for the bytes of a model. */

import type { StoredFile } from "../../base/embedded_file.ts";

export function storedFile(url: () => URL, length: number): StoredFile {
  return {
    length,
    readInto(target, start): void {
      using file = Deno.openSync(url());
      file.seekSync(start, Deno.SeekMode.Start);
      for (let at = 0; at < target.length;) {
        const count = file.readSync(target.subarray(at));
        if (!count) throw new Error(`${url().pathname} is cut short`);
        at += count;
      }
    },
  };
}
