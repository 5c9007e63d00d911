import { type Data, DataType, Field, FixedSizeList, LargeList, List, Struct, Type } from 'apache-arrow';
import { fixedSizeListData, layoutOf, listData, structData, validityOf } from '../../arrow/data.js';
import { typeName } from '../../arrow/type-name.js';
import { unsupported } from '../../errors.js';
import type { LanceField } from '../schema.js';
import { dimensionOf, hasOwnColumn } from './columns.js';
import { fixedBitsOf } from './to-arrow.js';

/** The way from a top-level field down to one of its columns. */
export class LeafPath {
  readonly fields: readonly LanceField[];
  readonly #steps: readonly number[];
  /** The type of each field with all its other descendants cut away. */
  readonly #types: readonly DataType[];

  static allOf(field: LanceField, above: readonly LanceField[] = []): LeafPath[] {
    const fields = [...above, field];
    return hasOwnColumn(field)
      ? [new LeafPath(fields)]
      : field.children.flatMap((child) => LeafPath.allOf(child, fields));
  }

  private constructor(fields: readonly LanceField[]) {
    this.fields = fields;
    this.#steps = fields.slice(1).map((field, depth) => fields[depth].children.indexOf(field));
    const types = [this.leaf.type];
    for (const { type } of fields.slice(0, -1).reverse()) types.unshift(withOnlyChild(type, types[0]));
    this.#types = types;
  }

  get leaf(): LanceField {
    return this.fields[this.fields.length - 1];
  }

  get name(): string {
    return this.fields.map(({ name }) => name).join('.');
  }

  /** How many times the column's pages count each row. */
  get scale(): number {
    return this.fields.slice(0, -1).reduce((scale, { type }) => scale * dimensionOf(type), 1);
  }

  /** The type of a branch. */
  get type(): DataType {
    return this.#types[0];
  }

  /** Cuts the top-level field's data down to this column and its ancestors, with no copy. */
  branchOf(data: Data, depth = 0): Data {
    if (depth === this.#steps.length) return data;
    const type = this.#types[depth];
    const child = this.branchOf(data.children[this.#steps[depth]], depth + 1);
    if (type.typeId === Type.Struct) return structData(type, data.length, [child], validityOf(data));
    if (type.typeId === Type.FixedSizeList) return fixedSizeListData(type, data.length, child, validityOf(data));
    return listData(type, data.length, data.valueOffsets, child, validityOf(data));
  }

  /** Refuses what Lance could not read back. */
  check(version: '2.1' | '2.2'): void {
    const ancestors = this.fields.slice(0, -1).map(({ type }) => type);
    const hasList = ancestors.some((type) => layoutOf(type) === 'list');
    const hasFixedList = ancestors.some((type) => type.typeId === Type.FixedSizeList);
    if (version === '2.1' && ancestors.some((type) => type.typeId === Type.Map)) throw needsNewer('A map');
    if (version === '2.1' && hasFixedList) throw needsNewer('A fixed-size list of structs');
    if (hasList && this.leaf.blob === 'v1') throw needsNewer('A blob in a list');
    if (this.leaf.children.length > 0) for (const child of this.leaf.children) checkPackedField(child, version);
    else if (this.leaf.blob === undefined) checkLeafType(this.leaf.type);
  }
}

function withOnlyChild(type: DataType, childType: DataType): DataType {
  const child = new Field('child', childType, true);
  if (DataType.isFixedSizeList(type)) return new FixedSizeList(type.listSize, child);
  if (type.typeId === Type.Struct) return new Struct([child]);
  return type.typeId === Type.LargeList ? new LargeList(child) : new List(child);
}

function needsNewer(what: string): Error {
  return unsupported(`${what} needs file format 2.2; this table has 2.1`);
}

function checkLeafType(type: DataType): void {
  const layout = layoutOf(type);
  if ((layout === 'fixed' || layout === 'fixedSizeList') && !fixedBitsOf(type)) {
    throw unsupported(`Lance cannot store the type ${typeName(type)}`);
  }
}

function checkPackedField({ name, type, blob }: LanceField, version: '2.1' | '2.2'): void {
  let item = type;
  while (DataType.isFixedSizeList(item)) item = item.children[0].type;
  const isFixed = layoutOf(item) === 'fixed' && Boolean(fixedBitsOf(type));
  if (blob !== undefined || !(isFixed || layoutOf(type) === 'variable')) {
    throw unsupported(`A packed struct cannot hold the field '${name}', of type ${typeName(type)}`);
  }
  if (version === '2.1' && layoutOf(type) !== 'fixed') throw needsNewer(`A packed struct with a ${typeName(type)}`);
}
