import { type Data, DataType, Field, LargeList, List, Struct } from 'apache-arrow';
import { allocateBitmap, setBit } from '../../src/arrow/bitmap.js';
import { layoutOf } from '../../src/arrow/data.js';
import { RandomTable, tableArbitrary } from '../support/arbitraries.js';

function legacyField({ name, type, nullable }: Field): Field {
  const item = () => legacyField(type.children[0]).clone({ nullable: true });
  if (DataType.isStruct(type)) return new Field(name, new Struct(type.children.map(legacyField)), nullable);
  if (DataType.isList(type)) return new Field(name, new List(item()), nullable);
  if (DataType.isLargeList(type)) return new Field(name, new LargeList(item()), nullable);
  // The limits of dictionaries have tests of their own.
  return new Field(name, DataType.isDictionary(type) ? type.dictionary : type, nullable);
}

/** Only strings and binaries can be null, and where they can, the empty ones are. */
function keepLegacyNulls(data: Data, { type, nullable }: Field): void {
  if (DataType.isNull(type)) return;
  const nullBitmap = allocateBitmap(data.length);
  const spellsNull = nullable && layoutOf(type) === 'variable';
  let nullCount = 0;
  for (let row = 0; row < data.length; row++) {
    if (spellsNull && data.valueOffsets[row] === data.valueOffsets[row + 1]) nullCount++;
    else setBit(nullBitmap, row);
  }
  Object.assign(data, { nullBitmap, _nullCount: nullCount });
  for (const [index, child] of data.children.entries()) keepLegacyNulls(child, type.children[index]);
}

/** Random tables that format 0.1 can hold. */
export const legacyTables = tableArbitrary('2.0').map(({ columns, lengths }) => {
  const table = new RandomTable(
    columns.map(({ field, seed }) => ({ field: legacyField(field), seed })),
    lengths,
  );
  for (const { data } of table.batches) keepLegacyNulls(data, new Field('', data.type));
  return table;
});
