/** How a line is shown, by an independent implementation of the Unicode bidirectional algorithm. */

import bidiFactory from "bidi-js";

const bidi = bidiFactory();

/** Its clusters from left to right, each as the shape that is seen, with its index in `text`. */
export function placedClusters(text, rightToLeft) {
  const levels = bidi.getEmbeddingLevels(text, rightToLeft ? "rtl" : "ltr");
  const mirrors = bidi.getMirroredCharactersMap(text, levels.levels);
  const clusters = new Map(
    Array.from(text.matchAll(/\P{M}\p{M}*/gu), ({ index, 0: cluster }) => [index, cluster]),
  );
  return bidi.getReorderedIndices(text, levels).filter((index) => clusters.has(index))
    .map((index) => ({ index, text: mirrors.get(index) ?? clusters.get(index) }));
}

export function visualItems(text, rightToLeft) {
  return placedClusters(text, rightToLeft).map(({ text }) => ({ text }));
}
