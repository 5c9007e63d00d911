// Arrow objects as instances of another copy's classes, over the same buffers.
import type * as Arrow from 'apache-arrow';
import { type Data, type DataType, type Field, type Schema, Type } from 'apache-arrow';
import { type ColumnBatch, narrowOffsetsOf } from './data.js';

/** Every version from 15 on has these classes, with the same constructors. */
export type ArrowClasses = typeof Arrow;

type View = ArrayBufferView<ArrayBuffer>;

/** Takes objects of Pennon's own copy, and remembers what it made of each field. */
export class Rebuilder {
  readonly #arrow: ArrowClasses;
  readonly #fields = new WeakMap<Field, Field>();
  readonly #schemas = new WeakMap<Schema, Schema>();
  readonly #dictionaries = new WeakMap<object, Arrow.Vector>();

  constructor(arrow: ArrowClasses) {
    this.#arrow = arrow;
  }

  schema(schema: Schema): Schema {
    return remembered(this.#schemas, schema, () => {
      const fields = schema.fields.map((field) => this.#field(field));
      return new this.#arrow.Schema(fields, new Map(schema.metadata));
    });
  }

  /** `schema` is one that this made. The constructors of batches and tables would cost more than a small query does. */
  batch(schema: Schema, { length, columns }: ColumnBatch): Arrow.RecordBatch {
    const { Data, RecordBatch, Struct } = this.#arrow;
    const children = schema.fields.map(({ type }, at) => this.#data(columns[at], type));
    const data = new Data(new Struct(schema.fields), 0, length, 0, undefined, children);
    return Object.assign(Object.create(RecordBatch.prototype), { schema, data, _metadata: new Map() });
  }

  table(schema: Schema, parts: readonly ColumnBatch[]): Arrow.Table {
    const offsets = new Uint32Array(parts.length + 1);
    for (let at = 0; at < parts.length; at++) offsets[at + 1] = offsets[at] + parts[at].length;
    const batches = parts.map((part) => this.batch(schema, part));
    return Object.assign(Object.create(this.#arrow.Table.prototype), { schema, batches, _offsets: offsets });
  }

  #field(field: Field): Field {
    const { name, type, nullable, metadata } = field;
    const make = (): Field => new this.#arrow.Field(name, this.#type(type), nullable, new Map(metadata));
    return remembered(this.#fields, field, make);
  }

  #type(type: DataType): DataType {
    const arrow = this.#arrow;
    const children = type.children?.map((child) => this.#field(child));
    switch (type.typeId) {
      case Type.Int:
        return new arrow.Int((type as Arrow.Int).isSigned, (type as Arrow.Int).bitWidth);
      case Type.Float:
        return new arrow.Float((type as Arrow.Float).precision);
      case Type.Decimal: {
        const { scale, precision, bitWidth } = type as Arrow.Decimal;
        return new arrow.Decimal(scale, precision, bitWidth);
      }
      case Type.Date:
        return new arrow.Date_((type as Arrow.Date_).unit);
      case Type.Time:
        return new arrow.Time((type as Arrow.Time).unit, (type as Arrow.Time).bitWidth);
      case Type.Timestamp:
        return new arrow.Timestamp((type as Arrow.Timestamp).unit, (type as Arrow.Timestamp).timezone);
      case Type.Duration:
        return new arrow.Duration((type as Arrow.Duration).unit);
      case Type.FixedSizeBinary:
        return new arrow.FixedSizeBinary((type as Arrow.FixedSizeBinary).byteWidth);
      case Type.List:
        return new arrow.List(children[0]);
      case Type.LargeList:
        // Older versions lack it. One batch never has more items than a list can count.
        return new (arrow.LargeList ?? arrow.List)(children[0]);
      case Type.FixedSizeList:
        return new arrow.FixedSizeList((type as Arrow.FixedSizeList).listSize, children[0]);
      case Type.Struct:
        return new arrow.Struct(children);
      case Type.Map:
        return new arrow.Map_(children[0], (type as Arrow.Map_).keysSorted);
      case Type.Dictionary: {
        const { dictionary, indices, isOrdered } = type as Arrow.Dictionary;
        return new arrow.Dictionary(this.#type(dictionary), this.#type(indices) as Arrow.Int32, null, isOrdered);
      }
      default:
        return new arrow[Type[type.typeId] as 'Null' | 'Bool' | 'Utf8' | 'LargeUtf8' | 'Binary' | 'LargeBinary']();
    }
  }

  #data(data: Data, type: DataType): Data {
    const { Data, Vector } = this.#arrow;
    const offsets = data.typeId === type.typeId ? data.valueOffsets : narrowOffsetsOf(data);
    const buffers = [offsets, data.values && viewAs(type, data.values), data.nullBitmap];
    const children = data.children.map((child, at) => this.#data(child, type.children[at].type));
    const chunks = data.dictionary?.data;
    const rebuilt = (chunk: Data): Data => this.#data(chunk, (type as Arrow.Dictionary).dictionary);
    // A writer sends a dictionary again for each batch that has another vector.
    const dictionary = chunks && remembered(this.#dictionaries, chunks[0], () => new Vector(chunks.map(rebuilt)));
    return new Data(
      type,
      data.offset,
      data.length,
      data.nullCount,
      buffers as unknown as Data['buffers'],
      children,
      dictionary,
    );
  }
}

/** Before version 17, a timestamp was two 32-bit numbers. */
function viewAs(type: DataType, values: View): View {
  const { ArrayType } = (type as Arrow.Dictionary).indices ?? type;
  if (values.constructor === ArrayType) return values;
  return new ArrayType(values.buffer, values.byteOffset, values.byteLength / ArrayType.BYTES_PER_ELEMENT);
}

function remembered<Key extends object, Value>(known: WeakMap<Key, Value>, key: Key, make: () => Value): Value {
  const value = known.get(key) ?? make();
  known.set(key, value);
  return value;
}
