import { type Data, Field, Struct } from 'apache-arrow';
import { type ColumnBatch, structData } from '../arrow/data.js';
import type { Snapshot } from '../commit/snapshot.js';
import type { TableFiles } from '../commit/table-files.js';
import { inContext } from '../errors.js';
import { runSteps } from '../exec/steps.js';
import { predicateFrom, sourceOf } from '../expr/compile.js';
import { selectRows } from '../expr/schedule.js';
import type { LanceSchema } from '../file/schema.js';
import { type Column, columnsOf } from '../read/columns.js';
import { takePositions } from '../read/take.js';
import type { Matches } from './key-matching.js';
import type { SpooledRows } from './spooled-rows.js';
import type { MergeFilter } from './types.js';

/** Gives the pairs that meet it. */
export type Condition = (matches: Matches) => Promise<Matches>;

/** The table's columns have sizes that are not known beforehand. */
const MOST_PAIRS_IN_STEP = 4096;

interface Sides {
  readonly files: TableFiles;
  readonly source: SpooledRows;
  readonly snapshot: Snapshot;
  readonly signal: AbortSignal | undefined;
}

/** The condition of a merge's update. It sees two structs, `source` and `target`, of which only what it names is read. */
export async function compileCondition({ where, params }: MergeFilter, sides: Sides): Promise<Condition> {
  const { files, source, snapshot, signal } = sides;
  const schemas = Object.entries({ source: source.schema, target: snapshot.schema });
  const fields = schemas.map(([name, schema]) => new Field(name, structOf(columnsOf(schema).whole.columns), true));
  const compiling = predicateFrom(sourceOf(where, { params, refuseQuotedColumns: true }), fields);
  const predicate = await runSteps(compiling, files.work.yielder(signal)).catch((error: unknown) => {
    throw inContext("The condition of 'whenMatched', which names columns as source.NAME and target.NAME", error);
  });
  const named = ([side, schema]: [string, LanceSchema]): Column[] =>
    columnsOf(schema).whole.columns.filter(({ field }) =>
      predicate.paths.some(([first, name = field.name]) => first === side && name === field.name),
    );
  const columns = schemas.map(named);
  const readSide = async (side: number, { positions, sourceRows }: Matches): Promise<Data> => {
    const batch: ColumnBatch = await (side === 0
      ? source.takeColumns(columns[side], sourceRows)
      : takePositions(files, snapshot, columns[side], Float64Array.from(positions)));
    return structData(structOf(columns[side]), batch.length, batch.columns);
  };
  const step = Math.min(source.rowsPerBatch, MOST_PAIRS_IN_STEP);
  return async ({ positions, sourceRows }) => {
    const passed: Matches = { positions: [], sourceRows: [] };
    for (let start = 0; start < positions.length; start += step) {
      const part = {
        positions: positions.slice(start, start + step),
        sourceRows: sourceRows.slice(start, start + step),
      };
      const inputs: Data[] = [];
      for (const side of predicate.inputs) inputs.push(await readSide(side, part));
      const batch = { length: part.positions.length, columns: inputs };
      for (const at of await selectRows({ work: files.work, signal }, predicate, batch)) {
        passed.positions.push(part.positions[at]);
        passed.sourceRows.push(part.sourceRows[at]);
      }
    }
    return passed;
  };
}

function structOf(columns: readonly Column[]): Struct {
  return new Struct(columns.map(({ field }) => field.clone({ nullable: true })));
}
