// What format 2.0 cannot hold is refused, where Lance would once have dropped it.
import { type Data, type DataType, type Dictionary, Type } from 'apache-arrow';
import { bitWidthOf, layoutOf } from '../../arrow/data.js';
import { typeName } from '../../arrow/type-name.js';
import { invalidInput, unsupported } from '../../errors.js';
import { isPacked, type LanceField } from '../schema.js';
import { packedWidthOf } from './packed-struct.js';

export function checkField(field: LanceField, path = field.name): void {
  const { type } = field;
  const refuse = (what: string, remedy: string): never => {
    throw unsupported(`Column '${path}' is ${what}, which file format 2.0 cannot hold. ${remedy}`);
  };
  if (field.blob === 'v2') refuse('a v2 blob', 'Use format 2.2');
  if (type.typeId === Type.Map) refuse('a map', 'Use format 2.2');
  const values = type.typeId === Type.Dictionary ? (type as Dictionary).dictionary : type;
  if (values.typeId === Type.FixedSizeList && !hasFixedItems(values)) {
    refuse(typeName(type), field.children.length > 0 ? 'Use format 2.2' : 'Use a list of any length');
  }
  if (values !== type && ['list', 'struct', 'dictionary'].includes(layoutOf(values))) {
    refuse(typeName(type), 'Store its values without a dictionary');
  }
  for (const child of field.children) checkField(child, `${path}.${child.name}`);
  if (!isPacked(field)) return;
  if (field.children.length === 0) refuse('a packed struct with no fields', 'Do not pack it');
  const loose = field.children.find((child) => packedWidthOf(child.type) === undefined);
  if (loose) refuse(`a packed struct with a field of ${typeName(loose.type)}`, 'Use format 2.2, or do not pack it');
}

function hasFixedItems(type: DataType): boolean {
  if (type.typeId === Type.FixedSizeList) return hasFixedItems(type.children[0].type);
  return type.typeId === Type.Null || bitWidthOf(type) !== undefined;
}

export function checkStruct(data: Data, path: string): void {
  if (data.nullCount === 0) return;
  throw invalidInput(`Column '${path}' has a null struct, which file format 2.0 cannot hold. Use format 2.1 or later`);
}

export function checkPacked(data: Data, path: string): void {
  checkStruct(data, path);
  const hasNulls = (child: Data): boolean => child.nullCount > 0 || child.children.some(hasNulls);
  if (!data.children.some(hasNulls)) return;
  throw invalidInput(
    `Column '${path}' has a null in a packed struct, which file format 2.0 cannot hold. Do not pack it`,
  );
}
