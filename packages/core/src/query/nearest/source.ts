import { Field, Float32, Int32 } from 'apache-arrow';
import { bytesOf, type ColumnBatch, fixedWidthData } from '../../arrow/data.js';
import type { TableFiles } from '../../commit/table-files.js';
import type { Neighbours } from '../../indices/vector/nearest.js';
import { takePositions } from '../../read/take.js';
import type { RowRequest, RowSource } from '../row-source.js';
import { explainSearch } from './plan.js';
import { queryOf, subjectOf } from './query.js';
import { findEachNearest } from './run.js';
import type { SearchOptions } from './types.js';

const DISTANCE = new Field('_distance', new Float32(), true);
const QUERY_INDEX = new Field('query_index', new Int32(), false);
const ROWS_AT_ONCE = 2048;

export function nearestSource(options: SearchOptions): RowSource {
  return {
    ownFieldsAt: (snapshot) => (subjectOf(snapshot, options).isBatch ? [QUERY_INDEX, DISTANCE] : [DISTANCE]),
    find(files, request) {
      const query = queryOf(request.snapshot, options, request.filter);
      return {
        async *batches() {
          const answers = await findEachNearest(files, query, options.onProgress);
          for (const group of groupsOf(answers, request)) yield await rowsOf(files, request, group, query.isBatch);
        },
        explain: () => explainSearch(files, query),
        reportsProgress: true,
      };
    },
  };
}

interface Group {
  readonly positions: number[];
  readonly distances: number[];
  readonly queries: number[];
}

/** The offset and the limit apply to each answer. */
function* groupsOf(
  answers: readonly Neighbours[],
  { offset = 0, limit = Number.POSITIVE_INFINITY }: RowRequest,
): Generator<Group> {
  let group: Group | undefined;
  for (const [query, { keys, distances }] of answers.entries()) {
    for (let at = offset; at < Math.min(keys.length, offset + limit); at++) {
      group ??= { positions: [], distances: [], queries: [] };
      group.positions.push(keys[at]);
      group.distances.push(distances[at]);
      if (group.queries.push(query) < ROWS_AT_ONCE) continue;
      yield group;
      group = undefined;
    }
  }
  if (group !== undefined) yield group;
}

async function rowsOf(
  files: TableFiles,
  { snapshot, columns }: RowRequest,
  { positions, distances, queries }: Group,
  isBatch: boolean,
): Promise<ColumnBatch> {
  const { length, columns: stored } = await takePositions(files, snapshot, columns, new Float64Array(positions));
  const numbers = isBatch ? [fixedWidthData(QUERY_INDEX.type, length, bytesOf(new Int32Array(queries)))] : [];
  const measured = fixedWidthData(DISTANCE.type, length, bytesOf(new Float32Array(distances)));
  return { length, columns: [...stored, ...numbers, measured] };
}
