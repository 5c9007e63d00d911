import { PennonError } from '../errors.js';
import { sameDictionaries } from '../file/legacy/stored-schema.js';
import { flattenFields } from '../file/schema.js';
import type { FieldMessage } from '../generated/schema.js';
import type { Operation } from './operation.js';
import { fileVersionOf, type Snapshot } from './snapshot.js';
import type { VersionLog } from './version-log.js';

// Every rule for committing on top of someone else's work is in this file. The rules compare the version that an
// operation read with the newest, rather than replaying the transactions between them: that costs the same however
// far behind a writer is, and still works when those transactions were vacuumed or are of a kind unknown to us.

/** Throws `ConcurrentModification` unless `operation`, prepared against `read`, means the same on `base`. */
export async function requireNoConflict(
  log: VersionLog,
  operation: Operation,
  read: Snapshot,
  base: Snapshot,
): Promise<void> {
  const conflict = await findConflict(operation, read, base);
  if (conflict === undefined) return;
  const versions = `between versions ${read.version} and ${base.version}`;
  throw new PennonError(
    'ConcurrentModification',
    `Nothing was written to '${log.name}': ${conflict} ${versions}. Try again`,
  );
}

async function findConflict(operation: Operation, read: Snapshot, base: Snapshot): Promise<string | undefined> {
  switch (operation.kind) {
    case 'append':
      return newFilesConflict(read, base);
    case 'overwrite':
      return undefined;
  }
}

/** Files name their columns by id, so each id must still mean what it did. An added or a dropped column does no harm. */
function newFilesConflict(read: Snapshot, base: Snapshot): string | undefined {
  if (fileVersionOf(read) !== fileVersionOf(base)) return 'the file format changed';
  if (read.schema === base.schema) return undefined;
  if (!sameDictionaries(read.schema, base.schema)) return 'the dictionary of a column changed';
  const before = fieldsById(read);
  const after = fieldsById(base);
  const places = new Set([...before.values()].map(placeOf));
  for (const [id, field] of after) {
    const was = before.get(id);
    const absenceIsNull = field.nullable && fileVersionOf(base) !== '0.1';
    const fits = was === undefined ? absenceIsNull && !places.has(placeOf(field)) : acceptsValuesOf(field, was);
    if (!fits) return `column '${field.name}' changed`;
  }
  return [...after.keys()].some((id) => before.has(id)) ? undefined : 'every column was replaced';
}

function fieldsById({ schema }: Snapshot): Map<number, FieldMessage> {
  return new Map(flattenFields(schema.fields).map((field) => [field.id, field.stored[0]]));
}

function placeOf({ parentId, name }: FieldMessage): string {
  return `${parentId}.${name}`;
}

function acceptsValuesOf(field: FieldMessage, was: FieldMessage): boolean {
  const sameType = field.logicalType === was.logicalType && field.extensionName === was.extensionName;
  return sameType && placeOf(field) === placeOf(was) && (field.nullable || !was.nullable);
}
