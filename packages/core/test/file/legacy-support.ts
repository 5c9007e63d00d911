import { type Data, DataType, Field, FixedSizeList, LargeList, List, Struct } from 'apache-arrow';
import { RandomTable, tableArbitrary } from '../support/arbitraries.js';

function withoutNulls({ name, type }: Field): Field {
  if (DataType.isStruct(type)) return new Field(name, new Struct(type.children.map(withoutNulls)), false);
  if (DataType.isList(type)) return new Field(name, new List(withoutNulls(type.children[0])), false);
  if (DataType.isLargeList(type)) return new Field(name, new LargeList(withoutNulls(type.children[0])), false);
  // The limits of dictionaries have tests of their own.
  if (DataType.isDictionary(type)) return new Field(name, type.dictionary, false);
  return new Field(name, type, DataType.isNull(type));
}

/** A vector's item is always nullable, so its nulls are taken from the values instead. */
function clearItemNulls(data: Data): void {
  for (const child of data.children) {
    if (data.type instanceof FixedSizeList) Object.assign(child, { nullBitmap: new Uint8Array(0), _nullCount: 0 });
    clearItemNulls(child);
  }
}

/** Random tables with no nulls, which is what format 0.1 can hold of any type. */
export const legacyTables = tableArbitrary('2.0').map(({ columns, lengths }) => {
  const table = new RandomTable(
    columns.map(({ field, seed }) => ({ field: withoutNulls(field), seed })),
    lengths,
  );
  for (const batch of table.batches) clearItemNulls(batch.data);
  return table;
});
