// In format 2.0 every field has a column: a struct's is empty, a list's holds offsets into the columns of its item.
import type { Data, DataType } from 'apache-arrow';
import { concatData } from '../../arrow/concat.js';
import { layoutOf, listData, nullData, structData, valueBytes } from '../../arrow/data.js';
import { corrupt } from '../../errors.js';
import type { Range } from '../../store/object-store.js';
import type { FileContainer } from '../container-reader.js';
import type { ColumnMap, DataFileReader, FileSource } from '../data-file.js';
import { pushRange, rowsByPage, shareOfPages, totalLength } from '../page-rows.js';
import { checkedVariableData, rowBitsOf } from '../plain-values.js';
import { flattenFields, type LanceField } from '../schema.js';
import { type Column, kindOf, parseColumn } from './column.js';
import { BYTE, decodeArray, END, mismatch } from './decode.js';
import type { PageSource } from './decode-fixed.js';
import { decodeEnds, type Extents, endsNeededFor, joinExtents } from './ends.js';
import { decodedBytes } from './estimate.js';
import { BLOB_LAYOUT, blobsFromStored, decodePacked, packedLayoutOf } from './packed-struct.js';

const BLOB_DESCRIPTOR_BYTES = 16;

/** Some values of a field, which has `total` of them in the file. */
interface Request {
  readonly source: FileSource;
  readonly columns: ColumnMap;
  readonly rows: readonly Range[];
  readonly total: number;
}

export function createArrayReader(container: FileContainer): DataFileReader {
  return new ArrayReader(container);
}

class ArrayReader implements DataFileReader {
  readonly rowCount: number;
  readonly retainedBytes: number;
  readonly #container: FileContainer;
  readonly #columns: (Column | undefined)[] = [];
  #storedFields: ReadonlyMap<number, LanceField> | undefined;

  constructor(container: FileContainer) {
    this.#container = container;
    this.rowCount = container.rowCount;
    // The parsed encodings take about as much again.
    this.retainedBytes = 2 * container.retainedBytes;
  }

  read(source: FileSource, field: LanceField, columns: ColumnMap, rows: readonly Range[]): Promise<Data> {
    return this.#readField(field, { source, columns, rows, total: this.rowCount });
  }

  estimateBytes(field: LanceField, columns: ColumnMap, rows: Range): number {
    const length = rows.end - rows.start;
    const bits = field.blob ? BLOB_DESCRIPTOR_BYTES * 8 : rowBitsOf(field.type);
    if (bits !== undefined) return Math.ceil((length * bits) / 8);
    const layout = layoutOf(field.type);
    if (layout === 'struct') {
      return field.children.reduce((sum, child) => sum + this.estimateBytes(child, columns, rows), 0);
    }
    const { pages, bounds, itemBounds } = this.#column(columnOf(field, columns));
    if (layout !== 'list') {
      const bytesOf = (page: number): number => decodedBytes(pages[page].encoding, field.type, pages[page].length);
      return Math.ceil(shareOfPages(bounds, rows, bytesOf));
    }
    const itemsBefore = (end: number): number =>
      Math.floor(shareOfPages(bounds, { start: 0, end }, (page) => itemBounds[page + 1] - itemBounds[page]));
    const items = { start: itemsBefore(rows.start), end: itemsBefore(rows.end) };
    return length * 4 + this.estimateBytes(field.children[0], columns, items);
  }

  async #readField(field: LanceField, request: Request): Promise<Data> {
    const { type } = field;
    if (request.rows.length === 0) return nullData(type, 0);
    const layout = layoutOf(type);
    if (layout === 'struct' && !field.blob) return this.#readStruct(field, request);
    const index = columnOf(field, request.columns);
    const column = this.#column(index);
    if (field.blob) {
      const decode: PageDecoder = (from, rows) => decodePacked(from, BLOB_LAYOUT, type, rows);
      return blobsFromStored(await readPages(column, type, request, decode));
    }
    if (layout === 'list') {
      const { offsets, validity, items } = await readExtents(column, type, request);
      return listData(type, offsets.length - 1, offsets, await this.#readField(field.children[0], items), validity);
    }
    if (layout === 'variable' && column.pages[0]?.encoding.kind?.$case === 'list') {
      // The first releases stored a string as a list of bytes, in two columns.
      const { offsets, validity, items } = await readExtents(column, type, request);
      const bytes = await readValues(this.#column(index + 1), BYTE, items);
      return checkedVariableData(type, offsets, valueBytes(bytes), validity);
    }
    return readValues(column, type, request);
  }

  async #readStruct(field: LanceField, request: Request): Promise<Data> {
    const index = request.columns.get(field.id);
    const column = index === undefined ? undefined : this.#column(index);
    if (column?.pages[0]?.encoding.kind?.$case === 'packedStruct') {
      this.#storedFields ??= new Map(flattenFields(this.#container.schema().fields).map((one) => [one.id, one]));
      const layout = packedLayoutOf(field, this.#storedFields.get(field.id));
      return readPages(column, field.type, request, (from, rows) => decodePacked(from, layout, field.type, rows));
    }
    const children = await Promise.all(field.children.map((child) => this.#readField(child, request)));
    return structData(field.type, totalLength(request.rows), children);
  }

  #column(index: number): Column {
    const column = this.#columns[index] ?? parseColumn(this.#container, index);
    this.#columns[index] = column;
    return column;
  }
}

function columnOf(field: LanceField, columns: ColumnMap): number {
  const index = columns.get(field.id);
  if (index === undefined) throw corrupt(`The file has no column for field '${field.name}'`);
  return index;
}

type PageDecoder<T = Data> = (from: PageSource, rows: readonly Range[], page: number) => Promise<T>;

function decodePages<T>({ pages, bounds }: Column, request: Request, decode: PageDecoder<T>): Promise<T[]> {
  const { source, total } = request;
  const length = bounds[bounds.length - 1];
  if (length !== total) throw corrupt(`A column holds ${length} values where ${total} are expected`);
  return Promise.all(
    rowsByPage(bounds, request.rows).map(({ page, rows }) => decode({ source, page: pages[page] }, rows, page)),
  );
}

async function readPages(column: Column, type: DataType, request: Request, decode: PageDecoder): Promise<Data> {
  return concatData(type, await decodePages(column, request, decode));
}

function readValues(column: Column, type: DataType, request: Request): Promise<Data> {
  return readPages(column, type, request, (from, rows) => decodeArray(from, from.page.encoding, type, rows));
}

/** The offsets of some lists, and the request for their items. */
async function readExtents(column: Column, type: DataType, request: Request): Promise<Extents & { items: Request }> {
  const { itemBounds } = column;
  const parts = await decodePages(column, request, async (from, rows, page) => {
    const kind = kindOf(from.page.encoding);
    if (kind.$case !== 'list') throw mismatch(kind, type);
    const ends = await decodeArray(from, kind.value.ends, END, endsNeededFor(rows));
    const extents = decodeEnds(type, ends, rows, kind.value.nullAdjustment);
    if ((extents.items.at(-1)?.end ?? 0) > kind.value.itemCount) throw corrupt("A list runs past its page's items");
    return { ...extents, firstItem: itemBounds[page] };
  });
  const rows: Range[] = [];
  for (const { items, firstItem } of parts) {
    for (const { start, end } of items) pushRange(rows, firstItem + start, firstItem + end);
  }
  return { ...joinExtents(type, parts), items: { ...request, rows, total: itemBounds[itemBounds.length - 1] } };
}
