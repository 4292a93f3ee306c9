/** `node _in_node.js RIVAL RESULTS IMAGE...` reads with one engine, as each library's manual advises. */

import { writeFileSync } from "node:fs";
import process from "node:process";

const [rival, results, ...images] = process.argv.slice(2);

const RIVALS = {
  async platen() {
    const { BackgroundEngine, pageText } = await import("platen");
    // One thread, as tesseract.js has.
    const engine = new BackgroundEngine({ threads: 1 });
    return {
      read: async (image) => pageText(await engine.recognise(image)),
      close: () => engine[Symbol.dispose](),
    };
  },
  async "tesseract.js"() {
    const { createWorker, OEM, PSM } = await import("tesseract.js");
    const langPath = `${import.meta.dirname}/node_modules/@tesseract.js-data/eng/4.0.0_best_int`;
    const worker = await createWorker("eng", OEM.LSTM_ONLY, { langPath, cacheMethod: "none" });
    // Its default takes a page for one block, and would lose on every page with columns.
    await worker.setParameters({ tessedit_pageseg_mode: PSM.AUTO });
    return {
      read: async (image) => (await worker.recognize(image)).data.text,
      close: () => worker.terminate(),
    };
  },
};

const { read, close } = await RIVALS[rival](), texts = [];
for (const image of images) texts.push(await read(image));
await close();
writeFileSync(results, JSON.stringify(texts));
