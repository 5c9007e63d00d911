export { type FileRows, openFiles } from './open-files.js';
export type { DateOrder, DecimalMark, FileOptions, FileProgress, InputFormat } from './options.js';
export { type ByteSource, localFile } from './source.js';
export { type FormatOptions, formatRows, type OutputFormat } from './write/format-rows.js';
export { neutralize } from './write/terminal.js';
