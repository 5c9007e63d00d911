import { corrupt } from '@pennon/core/internal';
import { deserializeTCompactProtocol } from 'hyparquet/src/thrift.js';

/** By page type: the field of its own header, and the counts and lengths that are required there. */
const REQUIRED: Readonly<Record<number, readonly [header: number, ...counts: number[]]>> = {
  0: [5, 1],
  2: [7, 1],
  3: [8, 1, 2, 3, 5, 6],
};
const DICTIONARY_PAGE = 2;

/** hyparquet trusts these numbers, and can loop for ever where one is missing. */
export function checkPageHeaders(chunk: Uint8Array, valueCount: number): void {
  const reader = { view: new DataView(chunk.buffer, chunk.byteOffset, chunk.byteLength), offset: 0 };
  for (let values = 0; values < valueCount; ) {
    const start = reader.offset;
    const page = deserializeTCompactProtocol(reader);
    const [field, ...ids] = REQUIRED[page.field_1] ?? [0, 0];
    const counts: number[] = ids.map((id) => page[`field_${field}`]?.[`field_${id}`]);
    if (page.field_1 !== DICTIONARY_PAGE) values += counts[0];
    reader.offset += page.field_3;
    const sound = [page.field_2, page.field_3, ...counts].every((count) => Number.isInteger(count) && count >= 0);
    if (!sound || values > valueCount) throw corrupt(`The page at byte ${start} of the column is damaged`);
  }
}
