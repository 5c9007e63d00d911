import { invalidInput } from '@pennon/core/adapter';
import type { Steps } from '@pennon/core/internal';
import { parseColumnProperties } from '@pennon/core/internal';
import { hasUntyped, sameType, typeName, withFieldType, withTypesOf } from '@pennon/core/internal/arrow';
import { DataType, Field, FixedSizeList, Float32, Null, Schema } from 'apache-arrow';
import { quoted, refusal } from '../input-file.js';
import { matchNames } from '../names.js';
import type { FileOptions } from '../options.js';
import type { FileColumn, FileReader } from '../reader/file-reader.js';
import { inferType } from '../values/infer.js';
import { parseType } from '../values/parse-type.js';
import { typeTaking } from './evolve.js';
import { hint, matchColumns, namesOf, requireSomeMatch } from './match-columns.js';
import { grownType, widenType } from './widen.js';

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
export function* planSchema(readers: readonly FileReader[], options: FileOptions): Steps<SchemaPlan> {
  const known = options.schema && withArrivingTypes(options.schema, readers, options);
  const found = known && !options.mergeSchema ? known : yield* inferSchema(readers, known, options);
  const declared = withDeclaredTypes(found, options);
  const schema = options.onlyGivenColumns ? yield* withoutAbsent(declared, readers) : declared;
  const sources: (number | undefined)[][] = [];
  for (const reader of readers) {
    sources.push(matchColumns(reader, schema, options));
    yield;
  }
  return { schema, sources };
}

function* withoutAbsent(schema: Schema, readers: readonly FileReader[]): Steps<Schema> {
  const given = new Set<number | undefined>();
  for (const reader of readers) {
    const matches = matchNames(namesOf(reader), schema.fields);
    requireSomeMatch(reader, matches, schema);
    for (const match of matches) given.add(match);
    yield;
  }
  return given.size === 0
    ? schema
    : new Schema(
        schema.fields.filter((_, at) => given.has(at)),
        schema.metadata,
      );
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

/** The columns of the `table`, if there is one, come first. */
function* inferSchema(readers: readonly FileReader[], table: Schema | undefined, options: FileOptions): Steps<Schema> {
  const gathered: Gathered[] = table?.fields.map(({ name }) => ({ name, parts: [] })) ?? [];
  for (const reader of readers) {
    const names = namesOf(reader);
    const matches = matchNames(names, gathered);
    // Most likely it is the wrong file, or its header was missed.
    if (table) requireSomeMatch(reader, matches, table);
    matches.forEach((match, index) => {
      if (match === undefined) gathered.push({ name: names[index], parts: [reader.columns[index]] });
      else gathered[match].parts.push(reader.columns[index]);
    });
    yield;
  }
  if (gathered.length === 0) throw refusal(readers[0].file, {}, 'there are no rows to find the columns from');
  const vectors = [...parseColumnProperties(Object.entries(options.properties ?? {}))].flatMap(
    ([name, { vectorSize }]) => (vectorSize === undefined ? [] : [{ name, vectorSize }]),
  );
  const fields: Field[] = [];
  for (const [at, column] of gathered.entries()) {
    const field = table?.fields[at] ? widened(table.fields[at], column) : fieldOf(column, readers.length);
    const size = vectors.find(({ name }) => name.toLowerCase() === column.name.toLowerCase())?.vectorSize;
    const isSpelled = size !== undefined && DataType.isUtf8(field.type) && column.parts.some(({ shape }) => shape);
    const typed = isSpelled
      ? withFieldType(field, new FixedSizeList(size, new Field('item', new Float32(), true)))
      : field;
    fields.push(table && !table.fields[at] ? typed.clone({ nullable: true }) : typed);
    yield;
  }
  return new Schema(fields, table ? table.metadata : readers[0].metadata);
}

/** A table's vectors keep their type. */
function widened(field: Field, { parts }: Gathered): Field {
  if (DataType.isFixedSizeList(field.type)) return field;
  const declared = parts.reduce((type, part) => (part.field ? grownType(type, part.field.type) : type), field.type);
  return withFieldType(
    field,
    typeTaking(
      declared,
      parts.flatMap(({ shape }) => shape ?? []),
    ),
  );
}

/** Declared types are widened to take every file's values. Text is read as a declared type, unless its numbers need more. */
function fieldOf({ name, parts }: Gathered, fileCount: number): Field {
  const fields = parts.flatMap(({ field }) => field ?? []);
  const shapes = parts.flatMap(({ shape }) => shape ?? []);
  const declared = fields.find(({ type }) => !DataType.isNull(type)) ?? fields.at(0);
  if (!declared) return new Field(name, inferType(shapes), true);
  const widest = fields.reduce(
    (type, field) => (field === declared ? type : widenType(type, field.type)),
    declared.type,
  );
  const type = DataType.isFloat(widest) ? widenType(widest, inferType(shapes, new Null())) : typeTaking(widest, shapes);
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
    const isNew = index >= (options.schema?.fields.length ?? 0);
    if (!isNew && !sameType(type, fields[index].type)) {
      throw invalidInput(`--type cannot change the table's column ${quoted(name)}, a ${typeName(fields[index].type)}`);
    }
    if (isNew) fields[index] = withFieldType(fields[index], type);
  }
  return new Schema(fields, schema.metadata);
}
