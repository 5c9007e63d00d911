import { type Settings, SQL_SETTINGS } from '@pennon/sql/engine';
import type { SparkSettings } from '../connect/options.js';

/** A query reaches only the tables that the client resolved, and its text is never expanded. */
const FIXED = { 'spark.sql.runSQLOnFiles': 'false', 'spark.sql.variable.substitute': 'false' };

/** In Spark's spelling, since Pennon takes some values that it does not. */
export function sparkConf({ conf }: SparkSettings, settings?: Settings): Record<string, string> {
  if (settings === undefined) return { ...conf, ...FIXED };
  const values: Record<string, unknown> = { ...settings.values, timeZone: settings.values.timeZone.name };
  // The client commits, so what is recorded with a commit is nothing to Spark, which refuses an empty value.
  const { commitProperties: _properties, userMetadata: _metadata, ...ofQueries } = SQL_SETTINGS;
  const own = Object.entries(ofQueries).map(([name, { key }]) => [key, String(values[name])]);
  return { ...conf, ...FIXED, ...Object.fromEntries(own) };
}
