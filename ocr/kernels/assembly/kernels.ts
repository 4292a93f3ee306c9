// asc: --enable threads --importMemory --sharedMemory --initialMemory 1 --maximumMemory 32768
/** The engine's kernels. They keep no state, so all threads share one memory. */

export { rankClasses } from "./_classes";
export { convolve } from "./_convolve";
export { cutLine, inkMasks, stretchContrast } from "./_line";
export { expandBits, findHueEdges, mixChannels, soften, warp } from "./_plane";
export { findRuns, labelRuns, stripRules } from "./_runs";
export { cellLevels, cellThresholds, settleFlatCells } from "./_threshold";
// Only so that the compiler leaves them functions of their own.
export { gatherRuns, joinRuns } from "./_runs";
