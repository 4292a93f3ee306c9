// asc: --enable threads --importMemory --sharedMemory --initialMemory 1 --maximumMemory 32768 --optimizeLevel 2
/**
 * The engine's kernels. They keep no state, so all threads share one memory. At level 3 the
 * optimiser reorders the convolution until its sums no longer fit the registers.
 */

export { rankClasses } from "./_classes";
export { gatherContents } from "./_contents";
export { convolve } from "./_convolve";
export { decodeLine } from "./_decode";
export { isDark, isPhantom } from "./_edges";
export { findDoubtfulWords, isDoubtful, judgeFrames } from "./_frames";
export { findScreens, isBlock, sortShapes } from "./_glyphs";
export { cutLine, inkMasks, stretchContrast } from "./_line";
export { gramCost } from "./_ngrams";
export { expandBits, findHueEdges, mixChannels, soften, warp } from "./_plane";
export { findRuns, labelRuns, stripRules } from "./_runs";
export { countPairs } from "./_skew";
export { cellLevels, cellThresholds, sampleCells, settleFlatCells } from "./_threshold";
// Only so that the compiler leaves them functions of their own.
export { gatherRuns, joinRuns } from "./_runs";
