import type { OutputFormat } from '@pennon/files';
import type { SqlChange } from '@pennon/sql';
import { Int64 } from 'apache-arrow';
import { printRows } from '../output.js';
import { countOf } from '../progress-bar.js';

export function summaryOf(change: SqlChange | undefined): string {
  if (change === undefined) return 'done';
  const counts = (['inserted', 'updated', 'deleted'] as const).flatMap((what) =>
    change[what] ? `${countOf(change[what], 'row')} ${what}` : [],
  );
  const hasRows = (change.inserted ?? change.updated ?? change.deleted) !== undefined;
  return [...(hasRows && counts.length === 0 ? ['no row changed'] : counts), `version ${change.version}`].join(', ');
}

/** In the columns that Delta Lake gives them. */
export function printCounts(
  { version, inserted = 0, updated = 0, deleted = 0 }: SqlChange,
  format: OutputFormat,
): Promise<void> {
  const row = {
    num_affected_rows: inserted + updated + deleted,
    num_updated_rows: updated,
    num_deleted_rows: deleted,
    num_inserted_rows: inserted,
    version,
  };
  const types = Object.fromEntries(Object.keys(row).map((name) => [name, new Int64()]));
  return printRows<Record<string, number>>(types, [row], format);
}
