import { type Data, Field, Struct } from 'apache-arrow';
import type { Builder, BuildState } from './builders/builder.js';
import { createBuilder } from './builders/nested-builders.js';
import type { ColumnBatch } from './data.js';

/** One column from JavaScript values. Refusals number the rows from `firstRow`. */
export function fromValues(values: ArrayLike<unknown>, field: Field, firstRow: number): Data {
  const state: BuildState = { row: firstRow, bytes: 0 };
  const builder = createBuilder(field, field.name, state);
  for (let i = 0; i < values.length; i++, state.row++) builder.append(values[i]);
  return builder.finish();
}

/** Gathers row objects into batches. It copies each row as it comes, so the caller may reuse the object. */
export class RowBatcher {
  private readonly state: BuildState = { row: 0, bytes: 0 };
  private readonly rows: Builder;

  constructor(fields: readonly Field[]) {
    this.rows = createBuilder(new Field('', new Struct([...fields]), false), '', this.state);
  }

  get length(): number {
    return this.rows.length;
  }

  get bytes(): number {
    return this.state.bytes;
  }

  append(row: object, rowNumber: number): void {
    this.state.row = rowNumber;
    this.rows.append(row);
  }

  /** Gives the batch, and starts the next one. */
  finish(): ColumnBatch {
    const { length, children } = this.rows.finish();
    this.state.bytes = 0;
    return { length, columns: children };
  }
}
