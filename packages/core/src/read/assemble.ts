import type { Data } from 'apache-arrow';
import { nullData, validityOf, withChildData, withValidity } from '../arrow/data.js';
import { corrupt } from '../errors.js';
import type { ColumnMap } from '../file/data-file.js';
import { isPacked, type LanceField, withChildren } from '../file/schema.js';

// As a schema evolves, the leaves of one column come to lie in several of a fragment's files, or in none.

interface FieldPart {
  readonly field: LanceField;
  readonly data: Data;
}

/** The part of `field` that a file holds: `field` itself if it holds all. */
export function partIn(field: LanceField, columns: ColumnMap): LanceField | undefined {
  if (field.children.length === 0) return columns.has(field.id) ? field : undefined;
  if (isPacked(field) && columns.has(field.id)) return field;
  const children = field.children.flatMap((child) => partIn(child, columns) ?? []);
  if (children.length === 0) return undefined;
  const whole =
    children.length === field.children.length && children.every((child, index) => child === field.children[index]);
  return whole ? field : withChildren(field, children);
}

/** Joins the parts into `field`, with nulls for what none of them has. */
export function assemble(field: LanceField, parts: readonly FieldPart[], length: number): Data {
  if (parts.length === 0) return nullData(field.type, length);
  const whole = parts.find((part) => part.field === field);
  if (whole !== undefined) return whole.data;
  const [{ data: first }] = parts;
  const childLength = first.children[0].length;
  if (parts.some(({ data }) => data.children[0].length !== childLength)) {
    throw corrupt(`The files of a fragment disagree on the length of the lists in '${field.name}'`);
  }
  const children = field.children.map((child) =>
    assemble(
      child,
      parts.flatMap((part) => childPart(part, child.id)),
      childLength,
    ),
  );
  return withValidity(withChildData(first, field.type, children), validInAny(parts));
}

function childPart({ field, data }: FieldPart, id: number): FieldPart[] {
  const index = field.children.findIndex((child) => child.id === id);
  return index < 0 ? [] : [{ field: field.children[index], data: data.children[index] }];
}

function validInAny(parts: readonly FieldPart[]): Uint8Array | undefined {
  const bitmaps = parts.flatMap(({ data }) => validityOf(data) ?? []);
  if (bitmaps.length < parts.length) return undefined;
  return bitmaps.reduce((union, bitmap) => union.map((byte, index) => byte | bitmap[index]));
}
