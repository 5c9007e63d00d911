// hyparquet skips checksums, and trusts every count that it reads. On a damaged page it could give wrong values, loop
// for ever or fill the heap, so each page is checked before it gets there.

import { corrupt } from '@pennon/core/internal';
import { bitsFor, viewOf } from '@pennon/core/internal/arrow';
import CRC32 from 'crc-32';
import type { ColumnMetaData, Compressors, PageHeader, SchemaElement } from 'hyparquet';
import { parquetHeader } from 'hyparquet/src/column.js';
import { decompressPage } from 'hyparquet/src/datapage.js';
import { getMaxDefinitionLevel, getMaxRepetitionLevel, getSchemaPath } from 'hyparquet/src/schema.js';
import { valueCountOf } from './decode/page-header.js';
import { runsFit } from './runs.js';

/** What all pages of one column chunk share. */
interface Layout {
  readonly isBoolean: boolean;
  /** Bits for each repetition level and each definition level. Levels of no bits are not stored. */
  readonly levelWidths: readonly [number, number];
  decompress(bytes: Uint8Array, size: number): Uint8Array;
}

export function checkPages(
  chunk: Uint8Array,
  { type, codec, num_values: total, path_in_schema: names }: ColumnMetaData,
  schema: SchemaElement[],
  compressors: Compressors,
): void {
  const path = getSchemaPath(schema, names);
  const layout: Layout = {
    isBoolean: type === 'BOOLEAN',
    levelWidths: [bitsFor(getMaxRepetitionLevel(path)), bitsFor(getMaxDefinitionLevel(path))],
    decompress: (bytes, size) => decompressPage(bytes, size, codec, compressors),
  };
  const reader = { view: viewOf(chunk), offset: 0 };
  for (let left = Number(total); left > 0; ) {
    const place = `The page at byte ${reader.offset} of the column`;
    const header = parquetHeader(reader);
    const count = valueCountOf(header);
    if (count === undefined || count > left) throw corrupt(`${place} is damaged`);
    const body = chunk.subarray(reader.offset, reader.offset + header.compressed_page_size);
    if (header.crc !== undefined && header.crc !== CRC32.buf(body)) throw corrupt(`${place} fails its checksum`);
    if (!bodyIsSound(header, body, layout)) throw corrupt(`${place} is damaged`);
    reader.offset += header.compressed_page_size;
    left -= count;
  }
}

function bodyIsSound(header: PageHeader, body: Uint8Array, layout: Layout): boolean {
  const { type, data_page_header: v1, data_page_header_v2: v2, uncompressed_page_size: size } = header;
  if (type === 'DATA_PAGE' && v1) {
    let rest = layout.decompress(body, size);
    for (const width of layout.levelWidths.filter((bits) => bits > 0)) {
      if (!runsFit(rest.subarray(4), width, v1.num_values)) return false;
      rest = rest.subarray(4 + viewOf(rest).getUint32(0, true));
    }
    return valuesFit(rest, v1.encoding, v1.num_values, layout);
  }
  if (type !== 'DATA_PAGE_V2' || !v2) return true;
  const starts = [0, v2.repetition_levels_byte_length];
  const levelsFit = layout.levelWidths.every(
    (width, kind) => width === 0 || runsFit(body.subarray(starts[kind]), width, v2.num_values),
  );
  const levelBytes = v2.repetition_levels_byte_length + v2.definition_levels_byte_length;
  const stored = body.subarray(levelBytes);
  const values = v2.is_compressed && size > levelBytes ? layout.decompress(stored, size - levelBytes) : stored;
  return levelsFit && valuesFit(values, v2.encoding, v2.num_values - v2.num_nulls, layout);
}

/** Booleans have their length in front of their runs, and dictionary indices their width. */
function valuesFit(bytes: Uint8Array, encoding: string | undefined, count: number, { isBoolean }: Layout): boolean {
  if (encoding !== 'RLE' && !encoding?.endsWith('_DICTIONARY')) return true;
  return isBoolean ? runsFit(bytes.subarray(4), 1, count) : runsFit(bytes.subarray(1), bytes[0], count);
}
