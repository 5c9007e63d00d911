import { invalidInput } from '@pennon/core/adapter';
import { nearestName } from '@pennon/core/internal';
import { hasUntyped, sameType, typeName, withFieldType, withTypesOf } from '@pennon/core/internal/arrow';
import { DataType, Field, Null, Schema } from 'apache-arrow';
import { type InputFile, notify, quoted, refusal } from '../input-file.js';
import { matchNames, usableNames } from '../names.js';
import type { FileOptions } from '../options.js';
import type { FileColumn, FileReader } from '../reader/file-reader.js';
import { explainReading } from '../values/explain.js';
import { inferType } from '../values/infer.js';
import { parseType } from '../values/parse-type.js';
import { widenType } from './widen.js';

interface SchemaPlan {
  readonly schema: Schema;
  /** For each reader, and each field of the schema, the reader's column that fills it, if any. */
  readonly sources: readonly (readonly (number | undefined)[])[];
}

interface Gathered {
  readonly name: string;
  readonly parts: FileColumn[];
}

/** Finds the one schema that all the files are read as. */
export function planSchema(readers: readonly FileReader[], options: FileOptions): SchemaPlan {
  const schema = options.schema ? withArrivingTypes(options.schema, readers, options) : inferSchema(readers);
  const declared = withDeclaredTypes(schema, options);
  return { schema: declared, sources: readers.map((reader) => matchColumns(reader, declared, options)) };
}

function namesOf({ columns }: FileReader): string[] {
  return usableNames(columns.map(({ name }) => name));
}

/** Where the table has held only nulls, the files' values give the type. */
function withArrivingTypes(schema: Schema, readers: readonly FileReader[], options: FileOptions): Schema {
  if (!schema.fields.some(hasUntyped)) return schema;
  const parts = schema.fields.map((): FileColumn[] => []);
  for (const reader of readers) {
    matchNames(namesOf(reader), schema.fields).forEach((match, index) => {
      if (match !== undefined) parts[match].push(reader.columns[index]);
    });
  }
  const asked = Object.entries(options.type ?? {}).flatMap(([name, text]) => {
    const [index] = matchNames([name], schema.fields);
    return index === undefined ? [] : [new Field(schema.fields[index].name, parseType(text), true)];
  });
  const arriving = schema.fields.flatMap((field, at) => {
    if (!hasUntyped(field)) return [];
    const { name } = field;
    const shapes = parts[at].flatMap(({ shape }) => shape ?? []);
    const declared = parts[at].flatMap((part) => part.field?.clone({ name }) ?? []);
    return [...declared, new Field(name, inferType(shapes, new Null()), true)];
  });
  return [...asked, ...arriving].reduce((settled, field) => withTypesOf(settled, [field]), schema);
}

function inferSchema(readers: readonly FileReader[]): Schema {
  const gathered: Gathered[] = [];
  for (const reader of readers) {
    const names = namesOf(reader);
    matchNames(names, gathered).forEach((match, index) => {
      if (match === undefined) gathered.push({ name: names[index], parts: [reader.columns[index]] });
      else gathered[match].parts.push(reader.columns[index]);
    });
  }
  if (gathered.length === 0) throw refusal(readers[0].file, {}, 'there are no rows to find the columns from');
  return new Schema(
    gathered.map((column) => fieldOf(column, readers.length)),
    readers[0].metadata,
  );
}

/** Declared types are widened to take every file's values. Text is read as a declared type, unless its numbers need more. */
function fieldOf({ name, parts }: Gathered, fileCount: number): Field {
  const fields = parts.flatMap(({ field }) => field ?? []);
  const shapes = parts.flatMap(({ shape }) => shape ?? []);
  const declared = fields.find(({ type }) => !DataType.isNull(type)) ?? fields.at(0);
  if (!declared) return new Field(name, inferType(shapes), true);
  const widest = fields.reduce((type, field) => widenType(type, field.type), declared.type);
  const takesText = DataType.isNull(widest) || DataType.isInt(widest) || DataType.isFloat(widest);
  const type = takesText ? widenType(widest, inferType(shapes, new Null())) : widest;
  const nullable = fields.length < fileCount || fields.some((field) => field.nullable);
  return new Field(name, type, nullable, declared.metadata);
}

function withDeclaredTypes(schema: Schema, options: FileOptions): Schema {
  const entries = Object.entries(options.type ?? {});
  if (entries.length === 0) return schema;
  const fields = [...schema.fields];
  for (const [name, text] of entries) {
    const [index] = matchNames([name], fields);
    if (index === undefined)
      throw invalidInput(`--type names ${quoted(name)}, which is no column${hint(name, schema)}`);
    const type = parseType(text);
    if (options.schema && !sameType(type, fields[index].type)) {
      throw invalidInput(`--type cannot change the table's column ${quoted(name)}, a ${typeName(fields[index].type)}`);
    }
    if (!options.schema) fields[index] = withFieldType(fields[index], type);
  }
  return new Schema(fields, schema.metadata);
}

function matchColumns(reader: FileReader, schema: Schema, options: FileOptions): (number | undefined)[] {
  const { file, columns } = reader;
  const names = namesOf(reader);
  const sources: (number | undefined)[] = schema.fields.map(() => undefined);
  const matches = matchNames(names, schema.fields);
  if (columns.length > 0 && matches.every((match) => match === undefined)) {
    throw refusal(
      file,
      {},
      `none of its columns, such as ${quoted(names[0])}, is in the table${hint(names[0], schema)}`,
    );
  }
  matches.forEach((match, index) => {
    const { name, shape } = columns[index];
    if (match === undefined) {
      if (options.ignoreExtraColumns) return;
      const problem = `the table has no such column${hint(name, schema)}. --ignore-extra-columns leaves it out`;
      throw refusal(file, { column: names[index] }, problem);
    }
    sources[match] = index;
    if (name !== names[index] && !options.schema)
      notify(file, { column: name || index + 1 }, `named ${quoted(names[index])}`);
    if (shape) explainReading(file, names[index], shape, schema.fields[match].type);
  });
  if (columns.length > 0)
    checkMissing(
      file,
      schema.fields.filter((_, index) => sources[index] === undefined),
    );
  return sources;
}

function checkMissing(file: InputFile, missing: readonly Field[]): void {
  const required = missing.find((field) => !field.nullable);
  if (required) throw refusal(file, {}, `it lacks the column ${quoted(required.name)}, which takes no nulls`);
  if (missing.length > 0) notify(file, {}, `it lacks ${missing.map(({ name }) => quoted(name)).join(', ')}, left null`);
}

function hint(name: string, { fields }: Schema): string {
  const nearest = nearestName(
    name,
    fields.map((field) => field.name),
  );
  return nearest === undefined ? '' : ` (the nearest is ${quoted(nearest)})`;
}
