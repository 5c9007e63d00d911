// Random nested tables for property tests. fast-check draws and shrinks the schema and the batch sizes; the values grow
// from one seed for each column.
import * as arrow from 'apache-arrow';
import { Data, DataType, Field, RecordBatch, Schema, Struct, TimeUnit } from 'apache-arrow';
import fc from 'fast-check';
import { describeField, type Rows } from './arbitraries-compare.js';
import { randomData } from './arbitraries-data.js';
import { Random } from './arbitraries-random.js';

export { firstDifference, type Rows } from './arbitraries-compare.js';

export type FormatVersion = '2.0' | '2.1' | '2.2';

const UNITS = [TimeUnit.SECOND, TimeUnit.MILLISECOND, TimeUnit.MICROSECOND, TimeUnit.NANOSECOND];

const integers = fc.constantFrom<DataType>(
  ...[arrow.Int32, arrow.Int64, arrow.Int8, arrow.Int16, arrow.Uint8, arrow.Uint16, arrow.Uint32, arrow.Uint64].map(
    (Type) => new Type(),
  ),
);
const floats = fc.constantFrom<DataType>(new arrow.Float32(), new arrow.Float64(), new arrow.Float16());
const variable = fc.constantFrom<DataType>(
  new arrow.Utf8(),
  new arrow.LargeUtf8(),
  new arrow.Binary(),
  new arrow.LargeBinary(),
);
const temporal = fc.constantFrom<DataType>(
  ...[arrow.DateDay, arrow.DateMillisecond].map((Type) => new Type()),
  ...[arrow.TimeSecond, arrow.TimeMillisecond, arrow.TimeMicrosecond, arrow.TimeNanosecond].map((Type) => new Type()),
  ...UNITS.map((unit) => new arrow.Duration(unit)),
  ...UNITS.map((unit) => new arrow.Timestamp(unit, [null, 'UTC', '+05:30', 'Europe/Oslo'][unit])),
);
const wide = fc.constantFrom<DataType>(
  new arrow.Decimal(2, 9, 128),
  new arrow.Decimal(10, 38, 128),
  new arrow.Decimal(20, 76, 256),
  ...[1, 3, 16, 300].map((width) => new arrow.FixedSizeBinary(width)),
);
const fixedWidth = fc.oneof(integers, floats, temporal, wide, fc.constant(new arrow.Bool()));

const item = (type: DataType, nullable = true) => new Field('item', type, nullable);

/** Lance keeps neither the name nor the nullability of a vector's item, so these have the ones that it gives back. */
const vectors = fc.oneof(
  fc.tuple(floats, fc.constantFrom(2, 8, 70)).map(([type, size]) => new arrow.FixedSizeList(size, item(type))),
  fc.tuple(fixedWidth, fc.constantFrom(1, 3)).map(([type, size]) => new arrow.FixedSizeList(size, item(type))),
  floats.map((type) => new arrow.FixedSizeList(2, item(new arrow.FixedSizeList(3, item(type))))),
);
const dictionaries = fc
  .tuple(fc.oneof(variable, integers), integers)
  .map(([values, indices]) => new arrow.Dictionary(values, indices as arrow.Int32));

const leaves = fc.oneof(
  { arbitrary: fixedWidth, weight: 9 },
  { arbitrary: variable, weight: 6 },
  { arbitrary: vectors, weight: 3 },
  { arbitrary: dictionaries, weight: 2 },
  { arbitrary: fc.constant(new arrow.Null()), weight: 1 },
);

/** Some encodings are only used when a field's metadata asks for them. */
const hints = fc.oneof(
  { arbitrary: fc.constant({}), weight: 2 },
  {
    arbitrary: fc.constantFrom<Record<string, string>>(
      { compression: 'zstd' },
      { compression: 'lz4' },
      { compression: 'none' },
      { compression: 'zstd', bss: 'on' },
      { 'structural-encoding': 'fullzip' },
      { 'structural-encoding': 'fullzip', compression: 'lz4' },
    ),
    weight: 1,
  },
);

function fieldArbitrary(version: FormatVersion, depth: number): fc.Arbitrary<Field> {
  const types = depth === 0 ? leaves : fc.oneof(leaves, nestedTypes(version, fieldArbitrary(version, depth - 1)));
  return fc.tuple(types, fc.nat(3), hints).map(([type, draw, hint]) => {
    // Format 2.0 has no place for the nulls of a struct.
    const mayBeNull = !(version === '2.0' && DataType.isStruct(type));
    const field = item(type, DataType.isNull(type) || (mayBeNull && draw > 0));
    return hasChildColumns(type) ? field : withHints(field, hint);
  });
}

/** Structs whose members are stored side by side, as one column. */
function packedStructs(version: FormatVersion): fc.Arbitrary<Field> {
  const plain = fc.oneof(integers, floats, temporal, wide);
  return fc
    .tuple(
      fc.array(version === '2.2' ? fc.oneof(plain, variable) : plain, { minLength: 1, maxLength: 3 }),
      fc.boolean(),
    )
    .filter(([types]) => !types.some(isTooWideToPack))
    .map(([types, nullable]) => {
      const type = new Struct(types.map((member, i) => new Field('abc'[i], member, false)));
      return withHints(item(type, nullable && version !== '2.0'), { packed: 'true' });
    });
}

/** Lance refuses to write a packed struct of fixed-width members once it takes 256 bytes. */
function isTooWideToPack(type: DataType): boolean {
  return DataType.isFixedSizeBinary(type) && type.byteWidth >= 256;
}

function withHints(field: Field, hints: Record<string, string>): Field {
  const metadata = new Map(Object.entries(hints).map(([key, value]) => [`lance-encoding:${key}`, value]));
  return new Field(field.name, field.type, field.nullable, metadata);
}

function hasChildColumns(type: DataType): boolean {
  return isList(type) || isStructVector(type) || DataType.isStruct(type);
}

function nestedTypes(version: FormatVersion, child: fc.Arbitrary<Field>): fc.Arbitrary<DataType> {
  const lists = child.map((field) => new arrow.List(field));
  const largeLists = child.map((field) => new arrow.LargeList(field));
  const structs = fc
    .array(child, { minLength: 1, maxLength: 3 })
    .map((fields) => new Struct(fields.map((field, i) => field.clone({ name: 'abc'[i] }))));
  if (version !== '2.2') return fc.oneof(lists, largeLists, structs, structs);
  const maps = fc.tuple(fc.oneof(variable, integers), child).map(([key, value]) => {
    const entries = new Struct([new Field('key', key, false), value.clone({ name: 'value' })]);
    return new arrow.Map_(new Field('entries', entries, false));
  });
  const structVectors = fc
    .tuple(structs, fc.constantFrom(1, 3))
    .map(([type, size]) => new arrow.FixedSizeList(size, item(type)));
  return fc.oneof(lists, largeLists, structs, structs, maps, structVectors);
}

/** Leaves out the shapes that Lance cannot read back from its own files. */
function lanceCanHold(field: Field, ancestors: Field[] = []): boolean {
  const { type } = field;
  // A Null column cannot take on the nulls of a struct around it.
  if (DataType.isNull(type) && ancestors.some((above) => DataType.isStruct(above.type) && above.nullable)) return false;
  // Full-zip pages have no way to hold single bits.
  const isBitVector = DataType.isFixedSizeList(type) && DataType.isBool(type.children[0].type);
  if (isBitVector && field.metadata.has('lance-encoding:structural-encoding')) return false;
  // A fixed-size list of structs only works as a column of its own, with no list inside.
  if (isStructVector(type) && ancestors.length > 0) return false;
  if (isList(type) && ancestors.some((above) => isStructVector(above.type))) return false;
  return (type.children ?? []).every((child) => lanceCanHold(child, [...ancestors, field]));
}

function isList(type: DataType): boolean {
  return DataType.isList(type) || DataType.isLargeList(type) || DataType.isMap(type);
}

export function isStructVector(type: DataType): boolean {
  return DataType.isFixedSizeList(type) && DataType.isStruct(type.children[0].type);
}

/** Mostly enough rows for Lance to compress, and the sizes at the edges of its blocks. */
const batchLengths = fc.oneof(
  fc.constantFrom(0, 1, 2, 1024, 1025, 4097),
  fc.nat(200),
  fc.integer({ min: 1000, max: 6000 }),
);

/** Tables of any types that `version` can hold, in one to three batches. */
export function tableArbitrary(version: FormatVersion, maxColumns = 6): fc.Arbitrary<RandomTable> {
  const fields = fieldArbitrary(version, 3).filter((field) => lanceCanHold(field));
  const column = fc.record({
    field: fc.oneof({ arbitrary: fields, weight: 15 }, { arbitrary: packedStructs(version), weight: 1 }),
    seed: fc.noShrink(fc.noBias(fc.nat())),
  });
  return fc
    .tuple(
      fc.array(column, { minLength: 1, maxLength: maxColumns, size: 'max' }),
      fc.array(batchLengths, { minLength: 1, maxLength: 3 }),
    )
    .map(([columns, lengths]) => new RandomTable(columns, lengths));
}

export class RandomTable implements Rows {
  readonly schema: Schema;
  private built?: RecordBatch[];

  constructor(
    readonly columns: readonly { field: Field; seed: number }[],
    readonly lengths: readonly number[],
  ) {
    this.schema = new Schema(columns.map(({ field }, i) => field.clone({ name: `c${i}` })));
  }

  get batches(): RecordBatch[] {
    this.built ??= this.lengths.map((length, batch) => {
      const children = this.columns.map(({ field, seed }) => randomData(field, length, new Random(seed + batch)));
      return new RecordBatch(this.schema, new Data(new Struct(this.schema.fields), 0, length, 0, undefined, children));
    });
    return this.built;
  }

  toString(): string {
    const columns = this.schema.fields.map((field, i) => `${describeField(field)} (seed ${this.columns[i].seed})`);
    return `Batches of ${this.lengths.join(', ')} rows of\n  ${columns.join('\n  ')}`;
  }
}
