import { type Data, DataType } from 'apache-arrow';

import { concatData } from '../../arrow/concat.js';
import { fixedSizeListData, layoutOf, listData, structData, validityOf } from '../../arrow/data.js';
import { corrupt } from '../../errors.js';
import { inChunks } from '../../exec/map-in-steps.js';
import type { Range } from '../../store/object-store.js';
import type { FileContainer } from '../container-reader.js';
import { COLUMNS_IN_STEP, type CodedRows, type ColumnMap, type DataFileReader, type FileSource } from '../data-file.js';
import { totalLength } from '../page-rows.js';
import { isPacked, type LanceField } from '../schema.js';
import { codedRows } from './coded-rows.js';
import { ColumnReader } from './column-reader.js';
import { dimensionOf, hasOwnColumn, leafFields } from './columns.js';
import { dropRepeats, type Levels, unravel } from './levels.js';
import { type PageRows, sizeOf } from './page.js';
import { fixedBitsOf, leafData } from './to-arrow.js';

/** A decoded field, with the levels from which its ancestors are rebuilt. */
interface Assembled {
  readonly data: Data;
  readonly levels: readonly Levels[];
  /** Which of the levels' layers the field is. */
  readonly depth: number;
}

interface Read {
  readonly source: FileSource;
  readonly columns: ColumnMap;
  readonly rows: readonly Range[];
}

export function createStructuralReader(container: FileContainer): DataFileReader {
  return new StructuralReader(container);
}

class StructuralReader implements DataFileReader {
  readonly rowCount: number;
  readonly retainedBytes: number;
  readonly #container: FileContainer;
  readonly #columns: (ColumnReader | undefined)[] = [];
  #storedLeaves: readonly LanceField[] | undefined;

  constructor(container: FileContainer) {
    this.rowCount = container.rowCount;
    this.retainedBytes = container.retainedBytes * 2;
    this.#container = container;
  }

  async read(source: FileSource, field: LanceField, columns: ColumnMap, rows: readonly Range[]): Promise<Data> {
    const read = { source, columns, rows };
    // Most fields are leaves, and in a small read each promise spared is a fair share of the work.
    const { data, levels, depth } = hasOwnColumn(field)
      ? this.#assembleLeaf(field, columns, await this.#readPages(read, field, 1))
      : await this.#assemble(read, field, 1);
    if (data.length !== totalLength(rows) || levels.some(({ layers }) => layers.length !== depth + 1)) {
      throw corrupt("A page's nesting is not its column's");
    }
    return data;
  }

  readCoded(
    source: FileSource,
    field: LanceField,
    columns: ColumnMap,
    rows: Range,
    mostEntries: number,
  ): Promise<CodedRows> | undefined {
    const layout = layoutOf(field.type);
    if (layout !== 'fixed' && layout !== 'variable') return undefined;
    const column = this.#column(field, columns);
    if (column.countEntries(rows) > mostEntries) return undefined;
    return column.read(source, [rows], true).then((parts) => codedRows(parts, field.type, sizeOf(rows)));
  }

  pageEndAfter(field: LanceField, columns: ColumnMap, row: number): number {
    if (hasOwnColumn(field)) return this.#column(field, columns).pageEndAfter(row);
    return dimensionOf(field.type) === 1 ? this.pageEndAfter(field.children[0], columns, row) : this.rowCount;
  }

  runCost(field: LanceField, columns: ColumnMap, row: number): number | undefined {
    if (hasOwnColumn(field)) return this.#column(field, columns).runCost(row);
    return dimensionOf(field.type) === 1 ? this.runCost(field.children[0], columns, row) : undefined;
  }

  estimateBytes(field: LanceField, columns: ColumnMap, rows: Range): number {
    const bits = fixedBitsOf(field.type);
    if (bits !== undefined) return Math.ceil((sizeOf(rows) * bits) / 8);
    return Math.ceil(this.#estimateStored(field, columns, rows));
  }

  #estimateStored(field: LanceField, columns: ColumnMap, rows: Range): number {
    const offsets = sizeOf(rows) * 4;
    if (hasOwnColumn(field)) return offsets + this.#column(field, columns).estimateBytes(rows);
    const childRows = scaled(rows, dimensionOf(field.type));
    return field.children.reduce((sum, child) => sum + this.#estimateStored(child, columns, childRows), offsets);
  }

  #column(field: LanceField, columns: ColumnMap): ColumnReader {
    const index = columns.get(field.id);
    if (index === undefined || index < 0) throw corrupt(`The file has no column for the field '${field.name}'`);
    this.#columns[index] ??= new ColumnReader(
      index,
      this.#container.column(index).pages,
      DataType.isDictionary(field.type),
    );
    return this.#columns[index];
  }

  /** The columns under fixed-size lists of structs count each row `scale` times, once for each item. */
  async #assemble(read: Read, field: LanceField, scale: number): Promise<Assembled> {
    if (hasOwnColumn(field)) return this.#assembleLeaf(field, read.columns, await this.#readPages(read, field, scale));
    const itemScale = scale * dimensionOf(field.type);
    const children: Assembled[] = [];
    for (const chunk of inChunks(field.children, COLUMNS_IN_STEP)) {
      if (field.children.length > COLUMNS_IN_STEP) await read.source.pause();
      children.push(...(await Promise.all(chunk.map((child) => this.#assemble(read, child, itemScale)))));
    }
    return assembleParent(field.type, children);
  }

  #readPages({ source, columns, rows }: Read, field: LanceField, scale: number): Promise<PageRows[]> {
    const column = this.#column(field, columns);
    if (scale > 1 && column.rowCount !== this.rowCount * scale) throw corrupt("A column's length is not its file's");
    return column.read(source, scale === 1 ? rows : rows.map((range) => scaled(range, scale)));
  }

  #assembleLeaf(field: LanceField, columns: ColumnMap, parts: readonly PageRows[]): Assembled {
    const stored = isPacked(field) && field.blob === undefined ? this.#storedStruct(field, columns) : field;
    const pieces = parts.map((part) => leafData(part, stored.type));
    const data = pieces.length === 1 ? pieces[0] : concatData(stored.type, pieces);
    // A struct with no fields is stored without its ancestors' levels.
    const levels = DataType.isStruct(data.type) && data.children.length === 0 ? [] : parts.map((part) => part.levels);
    return { data: stored === field ? data : project(data, stored, field), levels, depth: 0 };
  }

  /** A packed struct is stored whole, and only the file knows the fields that a read has left out. */
  #storedStruct(field: LanceField, columns: ColumnMap): LanceField {
    this.#storedLeaves ??= leafFields(this.#container.schema().fields);
    const stored = this.#storedLeaves[columns.get(field.id) ?? -1];
    if (stored?.logicalType !== 'struct') throw corrupt(`The file has no column for the packed struct '${field.name}'`);
    return stored;
  }
}

function scaled({ start, end }: Range, scale: number): Range {
  return { start: start * scale, end: end * scale };
}

/** Every child has the levels of all its ancestors, so one child's serve. */
function assembleParent(type: DataType, children: readonly Assembled[]): Assembled {
  const child = children.find(({ levels }) => levels.length > 0) ?? children[0];
  const depth = child.depth + 1;
  const levels = child.levels.map((part) => dropRepeats(part, child.depth, dimensionOf(type)));
  const layout = layoutOf(type);
  const { length, validity, offsets } = unravel(levels, depth, layout === 'list');
  if (layout === 'list') return { data: listData(type, length, offsets, child.data, validity), levels, depth };
  if (layout === 'fixedSizeList') return { data: fixedSizeListData(type, length, child.data, validity), levels, depth };
  const fields = children.map(({ data }) => data);
  return { data: structData(type, levels.length === 0 ? child.data.length : length, fields, validity), levels, depth };
}

function project(data: Data, stored: LanceField, field: LanceField): Data {
  if (field.children.length === 0 && stored.logicalType !== 'struct') {
    if (stored.logicalType === field.logicalType) return data;
    throw corrupt(`The packed field '${field.name}' is stored as ${stored.logicalType}`);
  }
  const children = field.children.map((child) => {
    // A file that was written before its table had numbered the fields has other ids.
    const index = stored.children.findIndex(({ id, name }) =>
      stored.id === field.id ? id === child.id : name === child.name,
    );
    if (index < 0) throw corrupt(`The packed struct '${field.name}' is stored without its field '${child.name}'`);
    return project(data.children[index], stored.children[index], child);
  });
  return structData(field.type, data.length, children, validityOf(data));
}
