import { type Data, DataType } from 'apache-arrow';
import { allocateBitmap, getBit, setBit } from '../../arrow/bitmap.js';
import { concatData } from '../../arrow/concat.js';
import { fixedSizeListData, layoutOf, listData, structData, validityOf } from '../../arrow/data.js';
import { corrupt, inContext, unsupported } from '../../errors.js';
import type { Range } from '../../store/object-store.js';
import type { FileContainer } from '../container-reader.js';
import type { ColumnMap, DataFileReader, FileSource } from '../data-file.js';
import { totalLength } from '../encodings/values.js';
import { isPacked, type LanceField } from '../schema.js';
import { ColumnReader } from './column-reader.js';
import { hasOwnColumn, leafFields } from './columns.js';
import { type Levels, unravel } from './levels.js';
import { sizeOf } from './page.js';
import { fixedBitsOf, leafData } from './to-arrow.js';

/** A decoded field, with the levels from which its ancestors are rebuilt. */
interface Assembled {
  readonly data: Data;
  readonly levels: readonly Levels[];
  /** Which of the levels' layers the field is. */
  readonly depth: number;
  /** How many slots of that layer stand for one value, which is over 1 above a fixed-size list of structs. */
  readonly spread: number;
}

interface Read {
  readonly source: FileSource;
  readonly columns: ColumnMap;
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
    try {
      const { data, levels, depth } = await this.#assemble({ source, columns }, field, rows, false);
      if (data.length !== totalLength(rows) || levels.some(({ layers }) => layers.length !== depth + 1)) {
        throw corrupt("A page's nesting is not its column's");
      }
      return data;
    } catch (error) {
      throw inContext(`Column '${field.name}'`, error);
    }
  }

  estimateBytes(field: LanceField, columns: ColumnMap, rows: Range): number {
    const bits = fixedBitsOf(field.type);
    if (bits !== undefined) return Math.ceil((sizeOf(rows) * bits) / 8);
    return Math.ceil(this.#estimateStored(field, columns, rows));
  }

  #estimateStored(field: LanceField, columns: ColumnMap, rows: Range): number {
    const offsets = sizeOf(rows) * 4;
    if (hasOwnColumn(field)) return offsets + this.#column(field, columns).estimateBytes(rows);
    const [childRows] = itemRows(field, [rows]);
    return field.children.reduce((sum, child) => sum + this.#estimateStored(child, columns, childRows), offsets);
  }

  #column(field: LanceField, columns: ColumnMap): ColumnReader {
    const index = columns.get(field.id);
    if (index === undefined || index < 0) throw corrupt(`The file has no column for the field '${field.name}'`);
    this.#columns[index] ??= new ColumnReader(index, this.#container.column(index).pages);
    return this.#columns[index];
  }

  async #assemble(read: Read, field: LanceField, rows: readonly Range[], inList: boolean): Promise<Assembled> {
    if (hasOwnColumn(field)) return this.#readLeaf(read, field, rows);
    const layout = layoutOf(field.type);
    if (layout === 'fixedSizeList' && inList)
      throw unsupported('A fixed-size list of structs in a list is not supported');
    const childRows = itemRows(field, rows);
    const children = await Promise.all(
      field.children.map((child) => this.#assemble(read, child, childRows, inList || layout === 'list')),
    );
    return assembleParent(field.type, children);
  }

  async #readLeaf({ source, columns }: Read, field: LanceField, rows: readonly Range[]): Promise<Assembled> {
    const stored = isPacked(field) && field.blob === undefined ? this.#storedStruct(field, columns) : field;
    const parts = await this.#column(field, columns).read(source, rows);
    const data = concatData(
      stored.type,
      parts.map((part) => leafData(part, stored.type)),
    );
    const levels = parts.map((part) => part.levels);
    return { data: stored === field ? data : project(data, stored, field), levels, depth: 0, spread: 1 };
  }

  /** A packed struct is stored whole, and only the file knows the fields that a read has left out. */
  #storedStruct(field: LanceField, columns: ColumnMap): LanceField {
    this.#storedLeaves ??= leafFields(this.#container.schema().fields);
    const stored = this.#storedLeaves[columns.get(field.id) ?? -1];
    if (stored?.logicalType !== 'struct') throw corrupt(`The file has no column for the packed struct '${field.name}'`);
    return stored;
  }
}

/** The columns under a fixed-size list of structs count its items as their rows. */
function itemRows({ type }: LanceField, rows: readonly Range[]): readonly Range[] {
  if (!DataType.isFixedSizeList(type)) return rows;
  return rows.map(({ start, end }) => ({ start: start * type.listSize, end: end * type.listSize }));
}

/** Every child has the levels of all its ancestors, so the first one's serve. */
function assembleParent(type: DataType, children: readonly Assembled[]): Assembled {
  const [{ data: child, levels }] = children;
  const depth = children[0].depth + 1;
  const spread = children[0].spread * (DataType.isFixedSizeList(type) ? type.listSize : 1);
  const layout = layoutOf(type);
  const slots = unravel(levels, depth, layout === 'list');
  const length = Math.floor(slots.length / spread);
  const validity = slots.validity && spread > 1 ? everyNth(slots.validity, length, spread) : slots.validity;
  if (layout === 'list') return { data: listData(type, length, slots.offsets, child, validity), levels, depth, spread };
  if (layout === 'fixedSizeList')
    return { data: fixedSizeListData(type, length, child, validity), levels, depth, spread };
  const fields = children.map(({ data }) => data);
  return { data: structData(type, length, fields, validity), levels, depth, spread };
}

function everyNth(bits: Uint8Array, length: number, step: number): Uint8Array {
  const kept = allocateBitmap(length);
  for (let index = 0; index < length; index++) if (getBit(bits, index * step)) setBit(kept, index);
  return kept;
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
