// The SDK's types for row objects. Only the first value of each place decides: the write checks all the others.
import * as arrow from 'apache-arrow';
import { vectorType } from '../common/arrow.js';
import { invalid } from '../common/errors.js';

export interface InferenceOptions {
  readonly vectorColumns?: Readonly<Record<string, { readonly type: object }>>;
  readonly dictionaryEncodeStrings?: boolean;
}

const MAX_DEPTH = 64;
const VECTOR_NAME = /vector|embedding/i;

export function tagOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1);
}

/** What is known of one column, or of one place inside it. */
class Place {
  #type: arrow.DataType | undefined;
  #members: Map<string, Place> | undefined;
  #item: Place | undefined;

  constructor(
    private readonly path: readonly string[],
    private readonly firstRow: number,
    private readonly options: InferenceOptions,
    private readonly depth: number,
  ) {
    if (depth > MAX_DEPTH) throw this.#unknown(firstRow);
  }

  add(value: unknown, row: number): void {
    if (value === null || value === undefined || this.#type !== undefined) return;
    if (Array.isArray(value)) this.#addList(value, row);
    else if (tagOf(value) === 'Object') this.addMembers(value as Record<string, unknown>, row);
    else this.#type = this.#typeOfLeaf(value, row);
  }

  addMembers(object: Record<string, unknown>, row: number): void {
    this.#members ??= new Map();
    for (const name in object) {
      const value = object[name];
      if (value === undefined) continue;
      let member = this.#members.get(name);
      if (member === undefined) {
        member = this.#inner([...this.path, name], row);
        this.#members.set(name, member);
      }
      member.add(value, row);
    }
  }

  fields(): arrow.Field[] {
    return Array.from(this.#members ?? [], ([name, place]) => new arrow.Field(name, place.#resolved(), true));
  }

  #resolved(): arrow.DataType {
    if (this.#type !== undefined) return this.#type;
    if (this.#item !== undefined) return new arrow.List(new arrow.Field('item', this.#item.#resolved(), true));
    if (this.#members?.size) return new arrow.Struct(this.fields());
    throw this.#unknown(this.firstRow);
  }

  #addList(items: readonly unknown[], row: number): void {
    const { vectorColumns = {} } = this.options;
    const name = this.path[this.path.length - 1];
    const chosen = this.path.length === 1 && Object.hasOwn(vectorColumns, name) ? vectorColumns[name] : undefined;
    const first = items.find((item) => item !== null && item !== undefined);
    const isNumeric = typeof first === 'number' || typeof first === 'bigint';
    // Programs declare a vector's length with a first row such as `{ vector: Array(384) }`.
    const isPlaceholder = first === undefined && items.length > 0 && (chosen !== undefined || name === 'vector');
    if (isPlaceholder || (isNumeric && (chosen || VECTOR_NAME.test(name)))) {
      this.#type = vectorType(items.length, chosen?.type ?? new arrow.Float32());
      return;
    }
    this.#item ??= this.#inner(this.path, row);
    for (let at = 0; at < items.length && this.#item.#type === undefined; at++) this.#item.add(items[at], row);
  }

  #typeOfLeaf(value: unknown, row: number): arrow.DataType {
    if (typeof value === 'number') return new arrow.Float64();
    if (typeof value === 'bigint') return new arrow.Int64();
    if (typeof value === 'boolean') return new arrow.Bool();
    if (typeof value === 'string') {
      const text = new arrow.Utf8();
      return this.options.dictionaryEncodeStrings ? new arrow.Dictionary(text, new arrow.Int32()) : text;
    }
    if (Buffer.isBuffer(value)) return new arrow.Binary();
    const [, item] = /^((?:Float|Uint|Int)\d+)Array$/.exec(tagOf(value)) ?? [];
    if (item === undefined) throw this.#unknown(row);
    return vectorType((value as Float32Array).length, item.toLowerCase());
  }

  #inner(path: readonly string[], row: number): Place {
    return new Place(path, row, this.options, this.depth + 1);
  }

  #unknown(row: number): Error {
    return invalid(`Failed to infer data type for field ${this.path.join('.')} at row ${row}. Give a schema`);
  }
}

/** Every column is nullable, and they come in the order first seen. */
export class SchemaInference {
  readonly #root: Place;

  constructor(options: InferenceOptions) {
    this.#root = new Place([], 0, options, 0);
  }

  add(row: Record<string, unknown>, rowNumber: number): void {
    this.#root.addMembers(row, rowNumber);
  }

  schema(): arrow.Schema {
    return new arrow.Schema(this.#root.fields());
  }
}

export function noRowsError(): Error {
  return invalid('At least one record or a schema needs to be provided');
}
