import { type Field, Schema } from 'apache-arrow';
import type { Growth } from '../arrow/growth.js';
import { fileVersionOf, type Snapshot } from '../commit/snapshot.js';
import { schemaFromArrow } from '../file/schema-from-arrow.js';
import type { WriteSettings } from '../options/write-options.js';
import { userSchemaOf } from '../read/user-schema.js';
import { withEncodings } from './column-encodings.js';
import { requireUsableName, withColumnProperties, withLargeOffsets } from './new-schema.js';
import { shardingOf } from './sharding.js';

/** How the table's columns may grow in a write with these settings. New columns follow the table's properties. */
export function growthOf(
  snapshot: Snapshot,
  settings: Pick<WriteSettings, 'mergeSchema' | 'useLargeVarTypes'>,
  fixed: readonly string[] = [],
): Growth | undefined {
  if (!settings.mergeSchema) return undefined;
  const { config } = snapshot.manifest;
  const shape = (column: Field): Field => {
    requireUsableName(column.name);
    const typed = withColumnProperties(new Schema([column]), new Map(), config);
    const stored = schemaFromArrow(
      settings.useLargeVarTypes ? withLargeOffsets(typed) : typed,
      fileVersionOf(snapshot),
    );
    return userSchemaOf(withEncodings(stored, config)).fields[0];
  };
  return { fixed: [...fixed, ...[shardingOf(snapshot)?.column ?? []].flat()], shape };
}

/** For columns that have been through `growthOf` already. */
export const FREE_GROWTH: Growth = { fixed: [], shape: (column) => column };
