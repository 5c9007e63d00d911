// hyparquet would turn decimals into doubles, timestamps into Dates and maps into objects. So it is given a schema
// without annotations, hands over physical values, and the types are put back here.

import { corrupt } from '@pennon/core/internal';
import {
  allocateBitmap,
  fixedSizeListData,
  listData,
  setBit,
  structData,
  withChildFields,
} from '@pennon/core/internal/arrow';
import { type Data, DataType, Field, List, Map_, Struct } from 'apache-arrow';
import type { SchemaElement, SchemaTree } from 'hyparquet';
import { planLeaf } from './assemble.js';
import type { Layer, Leaf } from './decode/runs.js';
import { leafData, leafType, offsetsFor } from './leaves.js';

export interface ColumnPlan {
  readonly field: Field;
  build(values: ArrayLike<unknown>): Data;
}

type Built = Pick<ColumnPlan, 'build'> & { readonly type: DataType };
type Group = Record<string, unknown> | null | undefined;

const UUID_METADATA: readonly [string, string][] = [
  ['ARROW:extension:name', 'arrow.uuid'],
  ['ARROW:extension:metadata', ''],
];

/** The schema that hyparquet reads a column by. Only standard lists keep their annotation, for speed. */
export function bareElements(node: SchemaTree): SchemaElement[] {
  const bare = {
    ...node.element,
    logical_type: undefined,
    converted_type: isStandardList(node) ? ('LIST' as const) : undefined,
  };
  return [bare, ...node.children.flatMap(bareElements)];
}

/** `hint` is the field as an Arrow writer recorded it. */
export function planColumn(node: SchemaTree, hint?: Field): ColumnPlan {
  const { name, repetition_type: repetition } = node.element;
  const { type, build } = repetition === 'REPEATED' ? listOf(planItem(node), undefined) : planValue(node, hint?.type);
  const isUuid =
    node.element.logical_type?.type === 'UUID' && DataType.isFixedSizeBinary(type) && type.byteWidth === 16;
  const metadata = isUuid ? new Map([...UUID_METADATA, ...(hint?.metadata ?? [])]) : hint?.metadata;
  return { field: new Field(name, type, repetition === 'OPTIONAL', metadata), build };
}

/** How the kernels read each leaf under `node`, whose type is `type`. Undefined for a leaf that they do not. */
export function planLeaves(node: SchemaTree, type: DataType, above: readonly Layer[] = []): (Leaf | undefined)[] {
  const { repetition_type: repetition } = node.element;
  const level = levelWithin(above);
  if (repetition !== 'REPEATED') return valueLeaves(node, type, above, repetition === 'OPTIONAL');
  return valueLeaves(node, type.children[0].type, [...above, { isList: true, isNullable: true, level }], false);
}

function levelWithin(layers: readonly Layer[]): number {
  const last = layers.at(-1);
  return last ? last.level + Number(last.isList) : 0;
}

function valueLeaves(
  node: SchemaTree,
  type: DataType,
  above: readonly Layer[],
  isOptional: boolean,
): (Leaf | undefined)[] {
  const { element, children } = node;
  const isList = annotationOf(node) !== undefined;
  const layers = [
    ...above,
    { isList, isNullable: isList || isOptional, level: levelWithin(above) + Number(isOptional) },
  ];
  if (children.length === 0) return [planLeaf(element, type, layers)];
  if (!isList) return children.flatMap((child, at) => planLeaves(child, type.children[at].type, layers));
  const itemType = type.children[0].type;
  if (isStandardList(node)) return planLeaves(children[0].children[0], itemType, layers);
  return valueLeaves(children[0], itemType, layers, false);
}

/** One occurrence of a repeated node. */
function planItem(node: SchemaTree, hint?: DataType): ColumnPlan {
  const { type, build } = planValue(node, hint);
  return { field: new Field(node.element.name, type, false), build };
}

function planValue(node: SchemaTree, hint: DataType | undefined): Built {
  const { element, children } = node;
  if (children.length === 0) {
    const type = leafType(element, hint);
    return { type, build: (values) => leafData(element, type, values, validityOf(element, values)) };
  }
  const annotation = annotationOf(node);
  const itemHint = hint?.children?.[0];
  if (isStandardList(node)) return listOf(planColumn(children[0].children[0], itemHint), hint);
  if (annotation === undefined) return structOf(node, hint);
  const [repeated] = children;
  const item = planItem(repeated, itemHint?.type);
  const isMap = annotation === 'MAP' && repeated.children.length === 2;
  const { type, build } = listOf(item, isMap ? new Map_(item.field) : hint);
  return { type, build: (values) => build(membersOf(values, repeated.element.name)) };
}

function annotationOf({ element, children }: SchemaTree): 'LIST' | 'MAP' | undefined {
  if (children.length !== 1 || children[0].element.repetition_type !== 'REPEATED') return undefined;
  const annotation = element.logical_type?.type ?? element.converted_type;
  if (annotation === 'LIST') return annotation;
  return annotation === 'MAP' || annotation === 'MAP_KEY_VALUE' ? 'MAP' : undefined;
}

/** Three levels. In older layouts the repeated node is itself the item. */
function isStandardList(node: SchemaTree): boolean {
  if (annotationOf(node) !== 'LIST') return false;
  const [{ element, children }] = node.children;
  return children.length === 1 && element.name !== 'array' && element.name !== `${node.element.name}_tuple`;
}

/** `kind` says which sort of list: plain, large, fixed in size, or a map. */
function listOf(item: ColumnPlan, kind: DataType | undefined): Built {
  const known = DataType.isLargeList(kind) || DataType.isFixedSizeList(kind) || DataType.isMap(kind);
  const itemField = item.field.clone({ name: DataType.isMap(kind) ? 'entries' : 'item' });
  const type = kind && known ? withChildFields(kind, [itemField]) : new List(itemField);
  const build = (values: ArrayLike<unknown>): Data => {
    const validity = presenceOf(values);
    const size = DataType.isFixedSizeList(type) ? type.listSize : undefined;
    const lists = Array.from(values, (list) => (list ?? new Array(size ?? 0)) as unknown[]);
    const items: unknown[] = [];
    for (const list of lists) {
      if (size !== undefined && list.length !== size) throw corrupt(`A list of ${size} items has ${list.length}`);
      for (const value of list) items.push(value);
    }
    if (size !== undefined) return fixedSizeListData(type, values.length, item.build(items), validity);
    return listData(type, values.length, offsetsFor(lists), item.build(items), validity);
  };
  return { type, build };
}

function structOf({ element, children }: SchemaTree, hint: DataType | undefined): Built {
  const members = children.map((child, at) => planColumn(child, hint?.children?.[at]));
  const type = new Struct(members.map(({ field }) => field));
  const build = (values: ArrayLike<unknown>): Data => {
    const columns = members.map(({ field, build }) => build(membersOf(values, field.name)));
    return structData(type, values.length, columns, validityOf(element, values));
  };
  return { type, build };
}

function membersOf(groups: ArrayLike<unknown>, name: string): unknown[] {
  return Array.from(groups, (group) => (group as Group)?.[name]);
}

/** A required value is absent only under a null parent, where it does not count. */
function validityOf(element: SchemaElement, values: ArrayLike<unknown>): Uint8Array | undefined {
  return element.repetition_type === 'OPTIONAL' ? presenceOf(values) : undefined;
}

function presenceOf(values: ArrayLike<unknown>): Uint8Array | undefined {
  if (ArrayBuffer.isView(values)) return undefined;
  const validity = allocateBitmap(values.length);
  for (let row = 0; row < values.length; row++)
    if (values[row] !== null && values[row] !== undefined) setBit(validity, row);
  return validity;
}
