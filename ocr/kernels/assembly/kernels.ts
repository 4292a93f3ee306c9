// asc: --enable threads --importMemory --sharedMemory --initialMemory 1 --maximumMemory 32768
// asc: --optimizeLevel 0 --runPasses inlining,precompute,optimize-instructions,remove-unused-brs
// asc: --runPasses merge-blocks,coalesce-locals,vacuum,remove-unused-module-elements
/**
 * The engine's kernels. They keep no state, so all threads share one memory. The passes leave out
 * simplify-locals, which reorders the convolution until its sums no longer fit the registers.
 */

export { rankClasses } from "./_classes";
export { gatherContents } from "./_contents";
export { convolve } from "./_convolve";
export { isDark, isPhantom } from "./_edges";
export { findScreens, isBlock, sortShapes } from "./_glyphs";
export { cutLine, inkMasks, stretchContrast } from "./_line";
export { expandBits, findHueEdges, mixChannels, soften, warp } from "./_plane";
export { findRuns, labelRuns, stripRules } from "./_runs";
export { cellLevels, cellThresholds, sampleCells, settleFlatCells } from "./_threshold";
// Only so that the compiler leaves them functions of their own.
export { gatherRuns, joinRuns } from "./_runs";
