export { type ErrorCode, isPennonError, PennonError } from './errors.js';
export { readConfigFile } from './options/config-file.js';
export type { Size, WriteOptions } from './options/write-options.js';
