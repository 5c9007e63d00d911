import { parseValue, type SettingValues } from './setting.js';
import { COLUMN_SETTINGS } from './settings.js';

export type ColumnProperties = Partial<SettingValues<typeof COLUMN_SETTINGS>>;

/** What a table's properties say of each column, by the column's name as written. Other properties are passed over. */
export function parseColumnProperties(properties: Iterable<readonly [string, string]>): Map<string, ColumnProperties> {
  const columns = new Map<string, ColumnProperties>();
  for (const [key, text] of properties) {
    for (const [name, setting] of Object.entries(COLUMN_SETTINGS)) {
      const suffix = setting.key.slice('COL'.length);
      if (!key.endsWith(suffix)) continue;
      const column = key.slice(0, -suffix.length);
      columns.set(column, { ...columns.get(column), [name]: parseValue<unknown>(setting.type, key, text) });
    }
  }
  return columns;
}
