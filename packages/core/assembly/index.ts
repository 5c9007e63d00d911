// The WebAssembly kernels, in AssemblyScript. To add one, export it here and run `pnpm generate`: it then appears,
// typed, on `Workspace.kernels` (src/wasm/workspace.ts). A kernel takes addresses and lengths, keeps no state, and
// allocates nothing. It may touch up to 64 bytes past the end of a region, since each one is followed by that much slack.
export { joinStreams, splitStreams } from './byte-stream-split';
export { gatherBlocks, gatherFlat, gatherPacked, gatherRuns, gatherVariable, splitChunks } from './chunks';
export { highestCode, lookUpEnds, lookUpFixed, lookUpVariable, numberValues, selectCodes } from './dictionary';
export { assignCentroids, keepFinite } from './clustering';
export { bitDistances, distances, wideDistances, widenHalves } from './distances';
export { insertNodes, searchGraph, sortLinks } from './graph';
export { rabitBounds, rabitDistance, rabitEncode, rabitRotate, rabitTables } from './rabit';
export { packBlocks, requiredBits, unpackBlocks } from './fastlanes';
export * from './expr/index';
export { fsstDecode, fsstEncode, fsstMatcherBytes } from './fsst';
export { fsstTrain, fsstTrainingBytes } from './fsst-training';
export { mixHashes } from './key-hashes';
export { findLevelsAbove, markLevelsUpTo } from './levels';
export { lz4Decode, lz4Encode, xxhash32 } from './lz4';
export { byteDistances, byteProducts, productDistances, productTable } from './quantized';
export { shiftOffsets } from './offsets';
export { expandRuns, findRuns } from './runs';
export { keepByBits, markRows, selectFloats, selectHashes, selectInRange, selectTexts } from './select';
export { sortRows, sortScratchBytes } from './sort';

/** The first address that the module's own constants do not use. */
export function firstFreeAddress(): usize {
  return __heap_base;
}
