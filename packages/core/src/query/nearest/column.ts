// Which column a search means, and what its rows are measured as.
import { DataType, Field, FixedSizeList, Float64, List } from 'apache-arrow';
import { invalidInput } from '../../errors.js';
import type { LanceField, LanceSchema } from '../../file/schema.js';
import { isList, isListOfNumbers, isVectorType, refusalOfVectors, vectorTypeOf } from '../../indices/vector/vectors.js';
import { project, type StoredColumn } from '../../read/columns.js';

interface Candidate {
  readonly path: readonly string[];
  readonly type: DataType;
}

export function vectorColumnOf(schema: LanceSchema, name: string | undefined, dimension: number): StoredColumn {
  const [column] = project(schema, [name ?? likeliestIn(schema, dimension)]).columns;
  const { field } = column;
  const refusal = isPlain(field.type) ? undefined : refusalOfVectors(field.name, field.type);
  if (refusal !== undefined) throw invalidInput(refusal);
  return column as StoredColumn;
}

/** Whether each row has a list of vectors. */
export function isMultivector(type: DataType): boolean {
  return isList(type) && !isListOfNumbers(type);
}

/** The type of each vector. Lists of any length are measured as vectors of the query's dimension. */
export function measuredTypeOf({ field: { name, type } }: StoredColumn, dimension: number): FixedSizeList {
  const fixed = vectorTypeOf(type);
  if (fixed?.listSize === dimension) return fixed;
  if (fixed)
    throw invalidInput(`The query vector has dimension ${dimension}, and column '${name}' has ${fixed.listSize}`);
  if (dimension === 0) throw invalidInput('The query vector is empty');
  const item: DataType = (isMultivector(type) ? type.children[0].type : type).children[0].type;
  return new FixedSizeList(dimension, new Field('item', DataType.isFloat(item) ? item : new Float64(), true));
}

export function listOf(vector: FixedSizeList): List {
  return new List(new Field('item', vector, true));
}

/** What plain arrays of numbers, and arrays of those, are stored as. */
function isPlain(type: DataType): boolean {
  return isListOfNumbers(type) || (isList(type) && isListOfNumbers(type.children[0].type));
}

function isListOfFloats(type: DataType): boolean {
  return isList(type) && DataType.isFloat(type.children[0].type);
}

function likeliestIn({ fields }: LanceSchema, dimension: number): string {
  const all = fields.flatMap((field) => candidatesIn(field, []));
  const top = all.filter(({ path }) => path.length === 1);
  const fits = (type: DataType): boolean => vectorTypeOf(type)?.listSize === dimension;
  const choices: readonly (readonly [Candidate[], (type: DataType) => boolean])[] = [
    [top, isVectorType],
    [top, isListOfFloats],
    [all, fits],
    [top, isListOfNumbers],
    [all, (type) => vectorTypeOf(type) !== undefined],
    [all, isListOfFloats],
    [all, isPlain],
  ];
  for (const [candidates, test] of choices) {
    const paths = candidates.filter(({ type }) => test(type)).map(({ path }) => path);
    if (paths.length === 0) continue;
    if (paths.length > 1)
      throw invalidInput(`Say which column to search: ${paths.map((path) => `'${path.join('.')}'`).join(' or ')}`);
    const [path] = paths;
    return path.length === 1 ? path[0] : path.map((part) => `\`${part.replaceAll('`', '``')}\``).join('.');
  }
  throw invalidInput('The table has no column of vectors, which are lists of numbers');
}

function candidatesIn(field: LanceField, within: readonly string[]): Candidate[] {
  if (field.blob !== undefined) return [];
  const path = [...within, field.name];
  return field.logicalType === 'struct'
    ? field.children.flatMap((child) => candidatesIn(child, path))
    : [{ path, type: field.type }];
}
