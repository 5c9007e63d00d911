import { type DataType, type Field, type Schema, Struct, Type } from 'apache-arrow';
import { FieldNames } from './field-names.js';
import { type Growth, grownByFields, grownByRow } from './growth.js';
import { SchemaInference } from './infer.js';
import { entryFieldsOf, sameType } from './type-name.js';
import { hasUntyped, withTypesOf } from './untyped.js';
import { kindOf } from './value-kind.js';

/** Gives the parts of a value that lie in untyped places, or undefined if those hold only nulls. */
type Picker = (value: unknown) => unknown;

/** Follows an input, and gives the untyped places of its schema the types that arrive. With `growth`, it gains places too. */
export class TypeArrivals {
  /** Fits all that was noted so far. */
  schema: Schema;
  /** The schema before the rows that `#inference` has seen. */
  #fixed: Schema;
  #pick: Picker;
  #inference = new SchemaInference();
  #fixAtRow = Number.POSITIVE_INFINITY;
  readonly #sampleRows: number;
  readonly #growth: Growth | undefined;

  /** For `sampleRows` rows after it arrives, a type may still be refined, as when a struct shows more fields. */
  constructor(schema: Schema, sampleRows: number, growth?: Growth) {
    this.#growth = growth;
    this.schema = schema;
    this.#fixed = schema;
    this.#pick = pickerOf(new Struct(schema.fields));
    this.#sampleRows = sampleRows;
  }

  noteRow(row: object, rowNumber: number): void {
    if (rowNumber >= this.#fixAtRow) this.#fix();
    if (!this.preview(row, rowNumber)) return;
    this.#fixAtRow = Math.min(this.#fixAtRow, rowNumber + this.#sampleRows);
    const { fields } = this.schema;
    const next = withTypesOf(this.#fixed, this.#inference.schema().fields);
    if (!sameType(new Struct(next.fields), new Struct(fields))) this.schema = next;
  }

  /** For the columns of an Arrow batch. */
  noteFields(fields: readonly Field[]): void {
    this.#settle(grownByFields(this.schema, fields, this.#growth));
  }

  /** Like `noteRow`, for rows that can all be seen before the first is written. `endPreview` follows the last. */
  preview(row: object, rowNumber: number): boolean {
    const before = this.#fixed;
    if (this.#growth) this.#fixed = grownByRow(before, row, this.#growth);
    if (this.#fixed !== before) this.#pick = pickerOf(new Struct(this.#fixed.fields));
    const picked = this.#pick(row);
    if (picked !== undefined) this.#inference.add(picked as object, rowNumber);
    return picked !== undefined || this.#fixed !== before;
  }

  endPreview(): void {
    this.#settle(withTypesOf(this.#fixed, this.#inference.schema().fields));
  }

  #settle(schema: Schema): void {
    this.schema = schema;
    if (schema !== this.#fixed) this.#fix();
  }

  #fix(): void {
    this.#fixed = this.schema;
    this.#pick = pickerOf(new Struct(this.schema.fields));
    this.#inference = new SchemaInference();
    this.#fixAtRow = Number.POSITIVE_INFINITY;
  }
}

/** A value of the wrong kind gives nothing, and is left for its builder to refuse. */
function pickerOf(type: DataType): Picker {
  if (type.typeId === Type.Null) return (value) => value ?? undefined;
  if (type.typeId === Type.Map) return entriesPicker(pickerOf(entryFieldsOf(type)[1].type));
  if (type.typeId !== Type.Struct) return itemsPicker(pickerOf(type.children[0].type));
  if (type.children.length > 0) return membersPicker(type.children);
  return (value) => (kindOf(value) === 'object' && Object.keys(value as object).length > 0 ? value : undefined);
}

function itemsPicker(pick: Picker): Picker {
  return (value) => {
    const kind = kindOf(value);
    // One item tells the type, and lists need not agree in length.
    if (kind === 'vector')
      return (value as Float32Array).length > 0 ? (value as Float32Array).subarray(0, 1) : undefined;
    if (kind !== 'array' && !(value instanceof Uint8Array)) return undefined;
    const items = Array.from(value as Iterable<unknown>, pick);
    return items.some((item) => item !== undefined) ? items : undefined;
  };
}

function entriesPicker(pick: Picker): Picker {
  return (value) => {
    const kind = kindOf(value);
    if (kind !== 'map' && kind !== 'array' && kind !== 'object') return undefined;
    const entries = kind === 'object' ? Object.entries(value as object) : [...(value as Iterable<unknown>)];
    const values = entries.map((entry) => (Array.isArray(entry) ? pick(entry[1]) : undefined));
    return values.some((item) => item !== undefined) ? new Map(values.entries()) : undefined;
  };
}

function membersPicker(fields: readonly Field[]): Picker {
  const names = new FieldNames(fields);
  const members = fields.flatMap((field, index) =>
    hasUntyped(field) ? [{ name: field.name, index, pick: pickerOf(field.type) }] : [],
  );
  const indexByKey = new Map<string, number | undefined>();
  const inAnyCase = (object: Record<string, unknown>, index: number): unknown => {
    for (const key in object) {
      if (!indexByKey.has(key)) indexByKey.set(key, names.indexOf(key));
      if (indexByKey.get(key) === index) return object[key];
    }
    return undefined;
  };
  return (value) => {
    if (kindOf(value) !== 'object') return undefined;
    const object = value as Record<string, unknown>;
    let picked: [string, unknown][] | undefined;
    for (const { name, index, pick } of members) {
      const exact = name in Object.prototype ? undefined : object[name];
      const part = pick(exact === undefined || typeof exact === 'function' ? inAnyCase(object, index) : exact);
      if (part === undefined) continue;
      picked ??= [];
      picked.push([name, part]);
    }
    return picked && Object.fromEntries(picked);
  };
}
