// A module of its own, so that the workers' bundle takes only these two from the library.
export { decompressLz4, decompressLz4Raw } from 'hyparquet-compressors';
