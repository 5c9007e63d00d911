import type { PageHeader } from 'hyparquet';
import { parquetHeader } from 'hyparquet/src/column.js';

/** How many of the column's values the page holds. Undefined if its header lacks a number that is required. */
export function valueCountOf(header: PageHeader): number | undefined {
  const { data_page_header: v1, data_page_header_v2: v2, dictionary_page_header: dictionary } = header;
  const levelBytes = [v2?.repetition_levels_byte_length, v2?.definition_levels_byte_length];
  const required = {
    DATA_PAGE: [v1?.num_values],
    DATA_PAGE_V2: [v2?.num_values, v2?.num_nulls, v2?.num_rows, ...levelBytes],
    DICTIONARY_PAGE: [0, dictionary?.num_values],
    INDEX_PAGE: undefined,
  }[header.type] ?? [undefined];
  const numbers = [header.compressed_page_size, header.uncompressed_page_size, ...required];
  return numbers.every((number) => Number.isInteger(number) && Number(number) >= 0) ? required[0] : undefined;
}

export interface Page {
  readonly header: PageHeader;
  readonly entries: number;
  readonly body: Uint8Array;
  /** With its header. */
  readonly bytes: Uint8Array;
}

/** The page that `bytes` start with. Undefined if it is damaged, or not all there. */
export function pageAt(bytes: Uint8Array): Page | undefined {
  const reader = { view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length), offset: 0 };
  let header: PageHeader;
  try {
    header = parquetHeader(reader);
  } catch {
    return undefined;
  }
  const entries = valueCountOf(header);
  const end = reader.offset + header.compressed_page_size;
  if (entries === undefined || end > bytes.length) return undefined;
  return { header, entries, body: bytes.subarray(reader.offset, end), bytes: bytes.subarray(0, end) };
}
