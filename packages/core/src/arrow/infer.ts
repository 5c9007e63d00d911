import {
  Binary,
  Bool,
  type DataType,
  Field,
  FixedSizeList,
  Float32,
  Float64,
  Int,
  List,
  Null,
  Schema,
  Struct,
  TimestampMillisecond,
  Utf8,
} from 'apache-arrow';
import { MAX_DEPTH, mapOf } from './adopt-schema.js';
import { memberPath, RefusedValue } from './place.js';
import { describeValue, kindOf, tagOf, type ValueKind } from './value-kind.js';

/** Finds the schema of row objects. Every column is nullable, and they come in the order first seen. */
export class SchemaInference {
  private readonly root = new Guess('', 0);

  add(row: object, rowNumber: number): void {
    this.root.add(row, rowNumber);
  }

  /** False while some column has held only nulls or empty lists. */
  isComplete(): boolean {
    return this.root.isComplete();
  }

  schema(): Schema {
    return new Schema(this.root.fields());
  }
}

/** What the values seen so far say of one column, or of one part of it. */
class Guess {
  private kind: ValueKind = 'null';
  private example = '';
  private vector: { tag: string; length: number; row: number } | undefined;
  /** The members of an object, `item` for an array, or `key` and `value` for a map. */
  private readonly parts = new Map<string, Guess>();

  constructor(
    private readonly path: string,
    private readonly depth: number,
  ) {}

  add(value: unknown, row: number): void {
    const kind = kindOf(value);
    if (kind === 'null') return;
    if (kind !== this.kind) this.widen(kind, value, row);
    if (kind === 'object') this.addMembers(value as Record<string, unknown>, row);
    else if (kind === 'array') this.addItems(Array.isArray(value) ? value : [...(value as Iterable<unknown>)], row);
    else if (kind === 'vector') this.addVector(value as Float32Array, row);
    else if (kind === 'map') this.addEntries(value as Iterable<[unknown, unknown]>, row);
  }

  isComplete(): boolean {
    if (this.kind === 'vector') return true;
    if (this.kind === 'null' || (this.kind === 'map' && this.parts.size === 0)) return false;
    return [...this.parts.values()].every((part) => part.isComplete());
  }

  fields(): Field[] {
    return [...this.parts.keys()].map((name) => this.field(name));
  }

  private field(name: string): Field {
    return new Field(name, this.parts.get(name)?.type() ?? new Null(), true);
  }

  private type(): DataType {
    if (this.vector) {
      const item = new Field('item', itemTypeOf(this.vector.tag), true);
      return this.vector.length > 0 ? new FixedSizeList(this.vector.length, item) : new List(item);
    }
    switch (this.kind) {
      case 'boolean':
        return new Bool();
      case 'number':
        return new Float64();
      case 'bigint':
        return new Int(true, 64);
      case 'string':
        return new Utf8();
      case 'date':
        return new TimestampMillisecond('UTC');
      case 'bytes':
        return new Binary();
      case 'array':
        return new List(this.field('item'));
      case 'object':
        return new Struct(this.fields());
      case 'map':
        // A key cannot be null, so maps that were all empty get text keys.
        return mapOf(this.parts.has('key') ? this.field('key') : new Field('key', new Utf8()), this.field('value'));
      default:
        return new Null();
    }
  }

  /** Numbers go with bigints and arrays with typed arrays. The stricter kind wins, and checks the others when written. */
  private widen(kind: ValueKind, value: unknown, row: number): void {
    if (kind === 'other') throw this.refuse(row, `${describeValue(value)} cannot be stored`);
    if (this.depth > MAX_DEPTH) throw this.refuse(row, `the value is circular, or nested over ${MAX_DEPTH} deep`);
    if (isLooser(kind, this.kind)) return;
    if (this.kind !== 'null' && !isLooser(this.kind, kind)) {
      throw this.refuse(row, `${describeValue(value)} conflicts with ${this.example}. A column has one type`);
    }
    this.kind = kind;
    this.example = `${describeValue(value)} in row ${row}`;
  }

  private addMembers(object: Record<string, unknown>, row: number): void {
    for (const key in object)
      (this.parts.get(key) ?? this.addPart(key, memberPath(this.path, key))).add(object[key], row);
  }

  private addItems(items: readonly unknown[], row: number): void {
    const item = this.parts.get('item') ?? this.addPart('item', `${this.path}[]`);
    let next = 0;
    if (item.kind === 'number') while (next < items.length && typeof items[next] === 'number') next++;
    for (; next < items.length; next++) item.add(items[next], row);
  }

  private addVector(vector: Float32Array, row: number): void {
    const tag = tagOf(vector);
    const { length } = vector;
    this.vector ??= { tag, length, row };
    const first = this.vector;
    if (tag !== first.tag) throw this.refuse(row, `${describeValue(vector)} conflicts with ${this.example}`);
    if (length === first.length) return;
    const remedy = 'For lists of any length, use plain arrays or give a schema';
    throw this.refuse(row, `the vector's length is ${length}, but ${first.length} in row ${first.row}. ${remedy}`);
  }

  private addEntries(entries: Iterable<[unknown, unknown]>, row: number): void {
    for (const [key, value] of entries) {
      (this.parts.get('key') ?? this.addPart('key', `${this.path}[].key`)).add(key, row);
      (this.parts.get('value') ?? this.addPart('value', `${this.path}[].value`)).add(value, row);
    }
  }

  private addPart(name: string, path: string): Guess {
    const part = new Guess(path, this.depth + 1);
    this.parts.set(name, part);
    return part;
  }

  private refuse(row: number, reason: string): RefusedValue {
    return new RefusedValue(this.path, row, reason);
  }
}

function isLooser(kind: ValueKind, than: ValueKind): boolean {
  return (kind === 'number' && than === 'bigint') || (kind === 'array' && than === 'vector');
}

/** From the name of a typed array's class. */
function itemTypeOf(tag: string): DataType {
  const bits = Number(/\d+/.exec(tag)?.[0]);
  if (tag.startsWith('Float')) return bits === 64 ? new Float64() : new Float32();
  return new Int(!tag.includes('Uint'), bits as Int['bitWidth']);
}
