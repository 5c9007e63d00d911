export { exportFiles } from './export/export-files.js';
export type { ExportCompression, ExportFormat, ExportOptions } from './export/options.js';
export type { ExportResult, ExportRows } from './export/types.js';
export { refuseTableFile } from './locate/kinds.js';
export { type FileRows, openFiles } from './open/open-files.js';
export {
  checkFileOptions,
  type DateOrder,
  type DecimalMark,
  type FileOptions,
  type FileProgress,
  type InputFormat,
} from './options.js';
export { type ByteSource, localFile } from './source.js';
export { type FormatOptions, formatRows, type OutputFormat } from './write/format-rows.js';
export { neutralize } from './write/terminal.js';
