import type { EngineCall, Input, Query } from '../plan/types.js';
import type { TranslateInput } from '../translate/task.js';

/** `tables` has the SQL that stands for each of the query's inputs. */
export function translateInputOf(
  { text, wholeNames }: Query,
  tables: Iterable<readonly [Input, string]>,
  { settings }: EngineCall,
): TranslateInput {
  return {
    text,
    wholeNames,
    tables: Array.from(tables, ([{ name, fields, applied, source, where, rows }, sql]) => ({
      name,
      fields,
      applied,
      sql,
      rowCount: source.kind === 'table' && where === undefined ? rows : undefined,
    })),
    settings: settings.text,
  };
}
