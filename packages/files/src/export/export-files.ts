import type { ExportOptions } from './options.js';
import type { ExportResult, ExportRows } from './types.js';

/**
 * Writes rows as Parquet, CSV, JSON Lines or Arrow, in bounded memory. `location` is a path or a URI: one file if it has an
 * extension, and otherwise a folder. Nothing appears there until all rows are written, and after an error it is as it was.
 */
export async function exportFiles(
  rows: ExportRows,
  location: string,
  options: ExportOptions = {},
): Promise<ExportResult> {
  return (await import('./run.js')).runExport(rows, location, options);
}
