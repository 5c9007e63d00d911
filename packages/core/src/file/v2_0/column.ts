import { corrupt, unsupported } from '../../errors.js';
import type { TypedMessage } from '../../generated/container.js';
import { ArrayEncoding, type BufferRef, BufferRef_Owner, ColumnEncoding } from '../../generated/encodings_v2_0.js';
import type { Range } from '../../store/object-store.js';
import { decodeMessage } from '../bytes.js';
import type { FileContainer } from '../container-reader.js';
import { boundsOf } from '../page-rows.js';

export const ARRAY_ENCODING_TYPE = '/lance.encodings.ArrayEncoding';

export type EncodingKind = NonNullable<ArrayEncoding['kind']>;

export interface Page {
  /** Tells the page from the others in its file. */
  readonly key: string;
  readonly length: number;
  readonly encoding: ArrayEncoding;
  /** Where a buffer lies in the file. */
  locate(buffer: BufferRef | undefined): Range;
}

/** A column's pages, without the empty ones. */
export interface Column {
  readonly pages: readonly Page[];
  readonly bounds: readonly number[];
  /** The first item of each page of a list column, and then the item count. */
  readonly itemBounds: readonly number[];
}

export function parseColumn(container: FileContainer, index: number): Column {
  const column = container.column(index);
  if (column.encoding) checkColumnEncoding(decodeTyped(ColumnEncoding, column.encoding, '.ColumnEncoding'));
  const pages = column.pages
    .filter((page) => page.length > 0)
    .map((page, number): Page => {
      const owners: Partial<Record<BufferRef_Owner, readonly Range[]>> = {
        [BufferRef_Owner.PAGE]: page.buffers,
        [BufferRef_Owner.COLUMN]: column.buffers,
        [BufferRef_Owner.FILE]: container.globalBuffers,
      };
      return {
        key: `${index}/${number}`,
        length: page.length,
        encoding: decodeTyped(ArrayEncoding, page.encoding, '.ArrayEncoding'),
        locate: (buffer) => required(buffer && owners[buffer.owner]?.[buffer.index], 'a buffer that it refers to'),
      };
    });
  if (!column.encoding && pages.some(hasDoubtfulOrder)) {
    throw unsupported('The file is from a preview of format 2.0, whose nulls cannot be read reliably');
  }
  return {
    pages,
    bounds: boundsOf(pages.map((page) => page.length)),
    itemBounds: boundsOf(pages.map(({ encoding: { kind } }) => (kind?.$case === 'list' ? kind.value.itemCount : 0))),
  };
}

/** Columns had no encoding up to Lance 0.12, and 0.11 swapped validity and values. Only their sizes tell which it was. */
function hasDoubtfulOrder({ encoding: { kind }, locate }: Page): boolean {
  if (kind?.$case !== 'nullable' || kind.value.nulls?.$case !== 'some') return false;
  const [first, second] = [0, 1].map((index) => locate({ index, owner: BufferRef_Owner.PAGE }));
  return first.end - first.start >= second.end - second.start;
}

export function kindOf(encoding: ArrayEncoding | undefined): EncodingKind {
  const { kind } = required(encoding, 'part of its encoding');
  if (kind === undefined) throw unsupported(`A page has an unknown encoding${unknownField(encoding)}`);
  return kind;
}

export function required<T>(value: T | undefined, what: string): T {
  if (value === undefined) throw corrupt(`A page lacks ${what}`);
  return value;
}

function decodeTyped<T>(codec: { decode(bytes: Uint8Array): T }, message: TypedMessage, typeSuffix: string): T {
  if (!message.typeUrl.endsWith(typeSuffix)) {
    throw unsupported(`The encoding '${message.typeUrl}' is not supported in file format 2.0`);
  }
  return decodeMessage(codec, message.value, 'An encoding');
}

/** Zone maps and blobs wrap a column without changing its pages. */
function checkColumnEncoding(encoding: ColumnEncoding): void {
  const { kind } = encoding;
  if (kind === undefined) throw unsupported(`A column has an unknown encoding${unknownField(encoding)}`);
  if (kind.$case !== 'values') checkColumnEncoding(required(kind.value.inner, 'part of its column encoding'));
}

function unknownField(message: Pick<ArrayEncoding, '_unknownFields'> | undefined): string {
  const [tag] = Object.keys(message?._unknownFields ?? {});
  return tag === undefined ? '' : `, number ${Number(tag) >>> 3}`;
}
