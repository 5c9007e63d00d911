// Users' own metadata, of the schema and of its fields. It changes only the manifest.
import { edited } from '../commit/edits.js';
import type { Edits } from '../commit/operation.js';
import { invalidInput } from '../errors.js';
import { encodeMetadata, type LanceField } from '../file/schema.js';
import type { TableContext } from '../handle/context.js';
import { readOptions } from '../options/setting.js';
import { booleanType, isRecord } from '../options/value-types.js';
import { editField, pathOf, reshape } from './alter.js';
import type { MetadataOptions, VersionResult } from './types.js';

const OPTIONS = { replace: { type: booleanType, default: 'false' } };
/** These say how a column's files are read, or what its rows promise. */
const STRUCTURAL_KEY = /^(ARROW:extension:|lance-encoding:|lance-schema:|packed$)/;

export async function updateMetadata(context: TableContext, options: MetadataOptions): Promise<VersionResult> {
  const { replace } = readOptions(OPTIONS, options, 'updateMetadata option', ['schema', 'columns', 'signal']);
  const { schema: ofSchema, columns = [] } = options;
  if (!Array.isArray(columns) || (ofSchema === undefined && columns.length === 0))
    throw invalidInput("updateMetadata needs 'schema', or 'columns' as an array");
  const yielder = context.log.files.work.yielder(options.signal);
  return reshape(context, options, async ({ schema }) => {
    const schemaEdits = ofSchema === undefined ? new Map() : editsOf(ofSchema, schema.metadata, replace);
    const fieldEdits = new Map<number, Edits>();
    let { fields } = schema;
    for (const column of columns) {
      const { path, metadata, replace: replaces = replace } = isRecord(column) ? column : ({} as typeof column);
      if (typeof path !== 'string') throw invalidInput("Each of 'columns' needs a 'path' and 'metadata'");
      fields = editField(fields, pathOf(fields, path), (field) => {
        const edits = fieldEditsOf(field, editsOf(metadata, field.metadata, replaces), metadata);
        fieldEdits.set(field.id, new Map([...(fieldEdits.get(field.id) ?? []), ...edits]));
        return [withMetadata(field, edited(field.metadata, edits))];
      });
      await yielder.step();
    }
    return {
      schema: { fields, metadata: edited(schema.metadata, schemaEdits) },
      config: new Map(),
      metadata: { schema: schemaEdits, fields: fieldEdits },
    };
  });
}

function editsOf(given: unknown, current: ReadonlyMap<string, string>, replaces: boolean): Edits {
  if (!isRecord(given) || given instanceof Map) throw invalidInput('Metadata is a plain object of texts');
  const edits = new Map<string, string | undefined>(replaces ? [...current.keys()].map((key) => [key, undefined]) : []);
  for (const [key, value] of Object.entries(given)) {
    if (value !== null && typeof value !== 'string') throw invalidInput(`The metadata '${key}' must be text, or null`);
    edits.set(key, value ?? undefined);
  }
  return edits;
}

/** Replacing a field's metadata leaves its structural keys. */
function fieldEditsOf({ name, metadata }: LanceField, edits: Edits, given: object): Edits {
  const fixed = Object.keys(given).find((key) => STRUCTURAL_KEY.test(key) && edits.get(key) !== metadata.get(key));
  if (fixed) throw invalidInput(`The metadata '${fixed}' of '${name}' says how it is stored, and cannot be changed`);
  return new Map([...edits].filter(([key]) => !STRUCTURAL_KEY.test(key)));
}

function withMetadata(field: LanceField, metadata: ReadonlyMap<string, string>): LanceField {
  return {
    ...field,
    metadata,
    stored: field.stored.with(0, { ...field.stored[0], metadata: encodeMetadata(metadata) }),
  };
}
