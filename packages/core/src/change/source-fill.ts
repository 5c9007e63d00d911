import { type Data, Field, Schema, Uint64 } from 'apache-arrow';
import { conformBatch } from '../arrow/cast.js';
import { mapBatches } from '../arrow/closing.js';
import { concatBatches } from '../arrow/concat.js';
import { type ColumnBatch, nullData } from '../arrow/data.js';
import type { WriteInput } from '../arrow/input.js';
import { fillLeftOut } from '../arrow/left-out.js';
import { sliceBatch } from '../arrow/slice.js';
import { takeBatch } from '../arrow/take.js';
import type { Snapshot } from '../commit/snapshot.js';
import { placeOfFragment } from '../commit/snapshot.js';
import { invalidInput } from '../errors.js';
import type { MemoryHold } from '../exec/memory.js';
import { schemaFromArrow } from '../file/schema-from-arrow.js';
import { STABLE_VERSION } from '../file/version.js';
import { project } from '../read/columns.js';
import { FRAGMENT_SPAN, Positions } from '../read/positions.js';
import { sliceRowSet } from '../read/row-set.js';
import { userSchemaOf } from '../read/user-schema.js';
import type { Values } from '../write/column-files.js';
import type { FileTarget } from '../write/data-file-builder.js';
import { type Fill, readFragment } from '../write/fill.js';
import { blobColumnsOf, openRows } from '../write/input.js';
import type { Typing } from './computed-fill.js';
import { Omissions } from './omissions.js';
import { SpooledRows } from './spooled-rows.js';

const ADDRESS = new Field('_rowaddr', new Uint64(), false);
/** Spark's sources have this too. It only repeats part of the address. */
const FRAGMENT_ID = '_fragid';
const NO_ROW = -1;

/** `keepsOthers`: rows that the source lacks keep the values that they have, rather than get nulls. */
export async function sourceFill(
  target: Omit<FileTarget, 'schema' | 'version'>,
  snapshot: Snapshot,
  rows: WriteInput,
  typing: Typing,
  keepsOthers: boolean,
): Promise<Fill> {
  const { files, signal } = target;
  const input = await openRows(rows, target, blobColumnsOf(snapshot.schema), {
    ...withAddress(typing),
    marksLeftOut: keepsOthers,
    bringsTypes: true,
  });
  const count = input.schema.fields.findIndex(({ name }) => name === ADDRESS.name);
  const stored = schemaFromArrow(
    new Schema(
      input.schema.fields.slice(0, count).map((field) => (keepsOthers ? field.clone({ nullable: true }) : field)),
    ),
    STABLE_VERSION,
  );
  const hold = files.work.memory.hold("Matching the source's rows");
  const [sourceRows, omissions] = [new SourceRows(snapshot, hold), new Omissions()];
  const batches = mapBatches(input.batches, (batch) => {
    const { length, columns, leftOut } = batch;
    if (leftOut?.[count]?.includes(1)) throw invalidInput(`Every source row needs a '${ADDRESS.name}'`);
    omissions.add(batch);
    sourceRows.add(columns[count]);
    return { length, columns: columns.slice(0, count), schema: batch.schema };
  });
  const spool = await SpooledRows.write(
    { ...target, schema: stored, version: STABLE_VERSION },
    snapshot,
    batches,
    undefined,
  ).catch((error: unknown) => {
    hold.release();
    throw error;
  });
  const given = userSchemaOf(spool.schema);

  return {
    schema: given,
    fragments: snapshot.fragments.filter((_, index) => sourceRows.byFragment.has(index)),
    async *valuesOf(base, fragment, schema): AsyncGenerator<Values> {
      const rowAt = sourceRows.byFragment.get(placeOfFragment(snapshot, fragment).index) ?? [];
      const old = project(base.schema, keepsOthers ? given.fields.map(({ name }) => name) : [], 'bytes');
      // Another writer may have been first to give a column of nulls a type.
      const both = keepsOthers ? new Schema(old.schema.fields.map((field) => field.clone({ nullable: true }))) : given;
      for await (const window of readFragment(files, base, fragment, old, signal)) {
        for (let start = 0; start < window.batch.length; start += spool.rowsPerBatch) {
          const end = Math.min(window.batch.length, start + spool.rowsPerBatch);
          const { span, offsets } = sliceRowSet(window.rows, start, end);
          const places = Array.from({ length: end - start }, (_, row) => offsets?.[row] ?? span.start + row);
          const wanted = places.map((offset) => rowAt[offset]);
          const others = keepsOthers ? sliceBatch(window.batch, start, end) : nullBatch(both, end - start);
          const taken = await spool.take(wanted.filter((row) => row !== NO_ROW));
          const fresh = conformBatch(taken, given.fields, both.fields, span.start);
          let next = others.length;
          const indices = Uint32Array.from(wanted, (row, index) => (row === NO_ROW ? index : next++));
          const columns = takeBatch(concatBatches(both.fields, [others, fresh]), indices).columns.map(
            (data, column) => {
              const marks = omissions.among(column, wanted);
              return marks ? fillLeftOut(data, others.columns[column], marks) : data;
            },
          );
          const batch = { length: wanted.length, columns };
          yield {
            rows: { span, offsets },
            batch: conformBatch(batch, both.fields, schema.fields, span.start),
            given: keepsOthers ? places.filter((offset) => rowAt[offset] !== NO_ROW) : undefined,
          };
        }
      }
    },
    close: () => spool.discard().finally(() => hold.release()),
  };
}

/** Types the values as `typing` would, and puts the address after them. */
function withAddress({ schema, retype, schemaByNames }: Typing): Typing {
  const isValue = (name: string): boolean => name !== ADDRESS.name && name !== FRAGMENT_ID;
  let extra: Field[] = [];
  let chosen: Schema | undefined;
  return {
    schemaByNames(names, from, mayGrow): Schema | undefined {
      if (!names.includes(ADDRESS.name)) throw invalidInput(`The source needs a '${ADDRESS.name}' column`);
      extra = names.includes(FRAGMENT_ID) ? [ADDRESS, new Field(FRAGMENT_ID, new Uint64(), true)] : [ADDRESS];
      chosen = schema ?? schemaByNames?.(names.filter(isValue), from, mayGrow);
      return chosen;
    },
    retype(found): Schema {
      const values = new Schema(found.fields.filter(({ name }) => isValue(name)));
      return new Schema([...(chosen ?? retype?.(values) ?? values).fields, ...extra]);
    },
  };
}

function nullBatch({ fields }: Schema, length: number): ColumnBatch {
  return { length, columns: fields.map(({ type }) => nullData(type, length)) };
}

/** For each row of the fragments that the source touches, which source row has its values. */
class SourceRows {
  readonly byFragment = new Map<number, Float64Array>();
  readonly #snapshot: Snapshot;
  readonly #positions: Positions;
  readonly #hold: MemoryHold;
  #count = 0;

  constructor(snapshot: Snapshot, hold: MemoryHold) {
    this.#hold = hold;
    this.#snapshot = snapshot;
    this.#positions = new Positions(snapshot);
  }

  #addFragment(index: number): Float64Array {
    const { physicalRows } = this.#snapshot.fragments[index];
    this.#hold.grow(physicalRows * Float64Array.BYTES_PER_ELEMENT);
    const rows = new Float64Array(physicalRows).fill(NO_ROW);
    this.byFragment.set(index, rows);
    return rows;
  }

  add(addresses: Data): void {
    for (const position of this.#positions.ofAddresses(addresses)) {
      const index = Math.floor(position / FRAGMENT_SPAN);
      const rows = this.byFragment.get(index) ?? this.#addFragment(index);
      const earlier = rows[position % FRAGMENT_SPAN];
      if (earlier !== NO_ROW) throw invalidInput(`Source rows ${earlier} and ${this.#count} have the same _rowaddr`);
      rows[position % FRAGMENT_SPAN] = this.#count++;
    }
  }
}
