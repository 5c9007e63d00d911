import { type Data, Type } from 'apache-arrow';
import { intersectValidity } from '../../arrow/bitmap.js';
import { type ColumnBatch, validityOf } from '../../arrow/data.js';
import { textToJsonb } from '../../arrow/jsonb.js';
import { PennonError } from '../../errors.js';
import type { ColumnRef } from '../bound.js';
import { JSONB } from '../values/types.js';
import { type RowReader, readerOf } from './read.js';

/** A column or struct field, with the nulls of the structs around it in `validity`. */
export interface Column {
  readonly data: Data;
  readonly validity: Uint8Array | undefined;
}

export interface ValueSource {
  readerOf(column: ColumnRef): RowReader;
}

/** The columns of one batch. */
export class Scope implements ValueSource {
  private readonly columns = new Map<ColumnRef, Column>();
  private readonly readers = new Map<ColumnRef, RowReader>();

  constructor(
    private readonly batch: ColumnBatch,
    private readonly inputs: readonly number[],
  ) {}

  /** In which `data` stands for the one column that is read. */
  static ofOne(data: Data): Scope {
    const scope = new Scope({ length: data.length, columns: [] }, []);
    scope.find = () => ({ data, validity: validityOf(data) });
    return scope;
  }

  columnOf(ref: ColumnRef): Column {
    const column = this.columns.get(ref) ?? this.find(ref);
    this.columns.set(ref, column);
    return column;
  }

  readerOf(ref: ColumnRef): RowReader {
    const { data, validity } = this.columnOf(ref);
    const reader = this.readers.get(ref) ?? readerOf(data, validity);
    this.readers.set(ref, reader);
    return reader;
  }

  /** Goes by name inside a struct, so a reader may leave out the fields that are not used. */
  private find({ field, path, type }: ColumnRef): Column {
    let data: Data | undefined = this.batch.columns[this.inputs.indexOf(field)];
    let validity = data && validityOf(data);
    for (const name of path.slice(1)) {
      data =
        data?.typeId === Type.Struct
          ? data.children[data.type.children.findIndex((child) => child.name === name)]
          : undefined;
      validity = intersectValidity(validity, data && validityOf(data));
    }
    if (!data) throw new PennonError('Internal', `The batch lacks ${path.join('.')}, which the expression reads`);
    if (type === JSONB && data.typeId === Type.Utf8) data = textToJsonb(data, { column: path[0], firstRow: 0 });
    return { data, validity };
  }
}
