import {
  allocateBitmap,
  encodeDictionary,
  fixedSizeListData,
  fromValues,
  listData,
  RefusedValue,
  setBit,
  structData,
  typeName,
  withValidity,
} from '@pennon/core/internal/arrow';
import { type Data, DataType, type Field } from 'apache-arrow';
import { type InputFile, refusal } from '../input-file.js';
import { matchNames } from '../names.js';
import { BadValue, type Builder, isNull, leafBuilder, misfit, UNDER_NULL } from './build-leaves.js';
import { isJsonObject, parseJson } from './json.js';
import { jsonOfLiteral } from './python-literal.js';
import { Shape } from './shape.js';
import { isMissingMarker } from './words.js';

/** The column, or the part of one, that is being built. */
interface Site {
  readonly file: InputFile;
  readonly path: string;
  readonly shape: Shape;
}

/** Turns one batch of a column's cells or JSON values into Arrow. `lines` has the line of each. */
export type ColumnBuilder = (values: readonly unknown[], lines: readonly number[]) => Data;

/** Refuses at once a column that is ambiguous as this type. */
export function columnBuilder(file: InputFile, name: string, shape: Shape, field: Field): ColumnBuilder {
  const build = fieldBuilder({ file, path: name, shape }, field);
  return (values, lines) => {
    try {
      return build(values);
    } catch (error) {
      throw error instanceof BadValue
        ? refusal(file, { line: lines[error.index], column: name + error.within }, error.message)
        : error;
    }
  };
}

function fieldBuilder(site: Site, field: Field): Builder {
  const build = typeBuilder(site, field, field.type);
  if (field.nullable) return build;
  return (values) => {
    const data = build(values);
    if (data.nullCount === 0) return data;
    const index = values.findIndex((value, row) => value !== UNDER_NULL && !data.getValid(row));
    if (index !== -1) throw new BadValue(index, 'the value is missing, and the column takes no nulls');
    return withValidity(data, undefined);
  };
}

function typeBuilder(site: Site, field: Field, type: DataType): Builder {
  const { file, path, shape } = site;
  if (DataType.isDictionary(type)) {
    const build = typeBuilder(site, field, type.dictionary);
    return (values) => encodeDictionary(type, build(values));
  }
  const leaf = leafBuilder(type, shape, file.options.type?.[path] !== undefined);
  if (leaf && shape.doubt && !(DataType.isUtf8(type) || DataType.isLargeUtf8(type))) {
    throw refusal(file, { line: shape.doubt.line, column: path }, shape.doubt.problem);
  }
  if (leaf) return leaf;
  if (!type.children?.length) return coreBuilder(field.clone({ type, nullable: true }));
  const build = (nested: Site): Builder => nestedBuilder(nested, type);
  return shape.kind === 'list' || shape.kind === 'struct' ? build(site) : embeddedJsonBuilder(site, type, build);
}

function nestedBuilder(site: Site, type: DataType): Builder {
  if (DataType.isStruct(type)) return structBuilder(site, type);
  return DataType.isMap(type) ? mapBuilder(site, type) : listBuilder(site, type);
}

/** For lists and objects inside the cells of a delimited file, and for JSON whose shape was too mixed to follow. */
function embeddedJsonBuilder(site: Site, type: DataType, build: (site: Site) => Builder): Builder {
  const wantsObject = DataType.isStruct(type) || DataType.isMap(type);
  return (values) => {
    const shape = new Shape(site.file.options);
    const parsed = values.map((value, index) => {
      if (isNull(value)) return value;
      if (typeof value === 'string' && isMissingMarker(value)) return null;
      const nested =
        typeof value === 'string' ? (parseOrUndefined(value) ?? parseOrUndefined(jsonOfLiteral(value))) : value;
      if (!(wantsObject ? isJsonObject(nested) : Array.isArray(nested))) throw misfit(index, value, type);
      shape.addJson(nested, 0);
      return nested;
    });
    return build({ ...site, shape })(parsed);
  };
}

function parseOrUndefined(text: string): unknown {
  try {
    return parseJson(text);
  } catch {
    return undefined;
  }
}

/** For each field of a struct, the key that fills it. */
export function memberKeys(shape: Shape, { children }: DataType): string[] {
  const keys = [...shape.fields.keys()];
  const members = children.map(({ name }) => name);
  matchNames(keys, children).forEach((target, at) => {
    if (target !== undefined) members[target] = keys[at];
  });
  return members;
}

function structBuilder({ file, path, shape }: Site, type: DataType): Builder {
  const keys = memberKeys(shape, type);
  const extra = [...shape.fields.keys()].find((key) => !keys.includes(key));
  if (extra !== undefined && !file.options.ignoreExtraColumns) {
    throw refusal(
      file,
      { column: `${path}.${extra}` },
      'the table has no such field. --ignore-extra-columns leaves it out, and --merge-schema adds it',
    );
  }
  const members = type.children.map((child, index) => {
    const key = keys[index];
    const site = { file, path: `${path}.${key}`, shape: shape.fields.get(key) ?? new Shape(file.options) };
    return { key, build: fieldBuilder(site, child) };
  });
  return (values) => {
    const validity = validityWhere(values, type, isJsonObject);
    const children = members.map(({ key, build }) => {
      const cells = values.map((value) => (isJsonObject(value) ? memberOf(value, key) : UNDER_NULL));
      return within(`.${key}`, () => build(cells));
    });
    return structData(type, values.length, children, validity);
  };
}

export function memberOf(object: Record<string, unknown>, key: string): unknown {
  return Object.hasOwn(object, key) ? object[key] : null;
}

function listBuilder({ file, path, shape }: Site, type: DataType): Builder {
  const buildItems = fieldBuilder({ file, path, shape: shape.item ?? new Shape(file.options) }, type.children[0]);
  const size = DataType.isFixedSizeList(type) ? type.listSize : undefined;
  return (values) => {
    const validity = validityWhere(values, type, Array.isArray);
    const offsets = new Int32Array(values.length + 1);
    const items: unknown[] = [];
    values.forEach((value, index) => {
      const list: unknown[] = Array.isArray(value) ? value : new Array(size ?? 0).fill(UNDER_NULL);
      if (size !== undefined && list.length !== size) {
        throw new BadValue(index, `the list has ${list.length} items, but ${typeName(type)} takes ${size}`);
      }
      for (const item of list) items.push(item);
      offsets[index + 1] = items.length;
    });
    const child = within('', () => buildItems(items), offsets);
    if (size !== undefined) return fixedSizeListData(type, values.length, child, validity);
    return listData(type, values.length, offsets, child, validity);
  };
}

/** A map is a list of entries, whose spelling is not followed key by key. */
function mapBuilder({ file, path }: Site, type: DataType): Builder {
  const [key, value] = type.children[0].type.children;
  return (values) => {
    const shape = new Shape(file.options);
    const lists = values.map((object, index) => {
      if (isNull(object)) return object;
      if (!isJsonObject(object)) throw misfit(index, object, type);
      const entries = Object.entries(object).map(([name, member]) => ({ [key.name]: name, [value.name]: member }));
      shape.addJson(entries, 0);
      return entries;
    });
    return listBuilder({ file, path, shape }, type)(lists);
  };
}

/** Types that files have no spelling of their own for take what core takes. */
function coreBuilder(field: Field): Builder {
  return (values) => {
    try {
      return fromValues(
        values.map((value) => (isNull(value) ? null : value)),
        field,
        0,
      );
    } catch (error) {
      throw error instanceof RefusedValue ? new BadValue(error.row, error.reason) : error;
    }
  };
}

function validityWhere(values: readonly unknown[], type: DataType, fits: (value: unknown) => boolean): Uint8Array {
  const validity = allocateBitmap(values.length);
  values.forEach((value, index) => {
    if (fits(value)) setBit(validity, index);
    else if (!isNull(value)) throw misfit(index, value, type);
  });
  return validity;
}

/** Restates a child's refusal for its parent. With `offsets`, the child's values are the items of lists. */
function within(step: string, build: () => Data, offsets?: Int32Array): Data {
  try {
    return build();
  } catch (error) {
    if (!(error instanceof BadValue)) throw error;
    const index = offsets ? offsets.findIndex((offset) => offset > error.index) - 1 : error.index;
    throw new BadValue(index, error.message, step + error.within);
  }
}
