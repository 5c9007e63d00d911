import type { EngineCall, Input, Query } from '../plan/types.js';
import type { TranslateInput } from '../translate/task.js';

/** `tables` has the SQL that stands for each of the query's inputs. */
export function translateInputOf(
  { text, wholeNames, session }: Query,
  tables: Iterable<readonly [Input, string]>,
  { settings }: EngineCall,
): TranslateInput {
  return {
    text,
    wholeNames,
    session,
    tables: Array.from(tables, ([{ name, label, stamp, fields, applied, source, where, rows }, sql]) => ({
      name,
      fields,
      applied,
      sql,
      identity: `${label} ${stamp.slice(0, 200)}`,
      rowCount: source.kind === 'table' && where === undefined ? rows : undefined,
    })),
    settings: settings.text,
  };
}
