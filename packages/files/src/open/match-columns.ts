import { nearestName } from '@pennon/core/internal';
import type { Field, Schema } from 'apache-arrow';
import { type InputFile, notify, quoted, refusal } from '../input-file.js';
import { matchNames, usableNames } from '../names.js';
import type { FileOptions } from '../options.js';
import type { FileReader } from '../reader/file-reader.js';
import { explainReading } from '../values/explain.js';

export function namesOf({ columns }: FileReader): string[] {
  return usableNames(columns.map(({ name }) => name));
}

/** For each field, the file's column that fills it. */
export function matchColumns(reader: FileReader, schema: Schema, options: FileOptions): (number | undefined)[] {
  const { file, columns } = reader;
  const names = namesOf(reader);
  const sources: (number | undefined)[] = schema.fields.map(() => undefined);
  const matches = matchNames(names, schema.fields);
  requireSomeMatch(reader, matches, schema);
  const known = new Set(options.schema?.fields.map(({ name }) => name));
  matches.forEach((match, index) => {
    const { name, shape } = columns[index];
    if (match === undefined) {
      if (options.ignoreExtraColumns) return;
      const problem = `the table has no such column${hint(name, schema)}. --ignore-extra-columns leaves it out, and --merge-schema adds it`;
      throw refusal(file, { column: names[index] }, problem);
    }
    sources[match] = index;
    const isNew = !known.has(schema.fields[match].name);
    if (name !== names[index] && isNew) notify(file, { column: name || index + 1 }, `named ${quoted(names[index])}`);
    if (shape) explainReading(file, names[index], shape, schema.fields[match].type, isNew);
  });
  if (columns.length > 0)
    checkMissing(
      file,
      schema.fields.filter((_, index) => sources[index] === undefined),
    );
  return sources;
}

export function requireSomeMatch(reader: FileReader, matches: readonly (number | undefined)[], schema: Schema): void {
  if (matches.length === 0 || matches.some((match) => match !== undefined)) return;
  const [name] = namesOf(reader);
  throw refusal(reader.file, {}, `none of its columns, such as ${quoted(name)}, is in the table${hint(name, schema)}`);
}

function checkMissing(file: InputFile, missing: readonly Field[]): void {
  const required = missing.find((field) => !field.nullable);
  if (required) throw refusal(file, {}, `it lacks the column ${quoted(required.name)}, which takes no nulls`);
  const untold = missing.map(({ name }) => quoted(name)).filter((name) => !file.work.told.has(`lacks ${name}`));
  for (const name of untold) file.work.told.add(`lacks ${name}`);
  if (untold.length > 0) notify(file, {}, `it lacks ${untold.join(', ')}, left null`);
}

export function hint(name: string, { fields }: Schema): string {
  const nearest = nearestName(
    name,
    fields.map((field) => field.name),
  );
  return nearest === undefined ? '' : ` (the nearest is ${quoted(nearest)})`;
}
