// The small requests that each server gets, and how their answers are compared.
import { openCatalog } from '@pennon/core';
import dir from '@pennon/namespace-dir';
import { tableFromIPC, tableToIPC } from 'apache-arrow';
import { DIMENSION, documents, QUIET_ROWS } from '../isolation/lake.js';

export interface SmallCall {
  readonly title: string;
  /** After `/v1/table/ID/`. */
  readonly route: string;
  body(turn: number): object;
  /** What every server must agree on. */
  answerOf(reply: Buffer): unknown;
  /** The rows that each one adds to the table. */
  readonly adds?: number;
}

const ROWS_IN_INSERT = 10;
const COLUMNS = { column_names: ['id', 'title'] };

const idAt = (turn: number): number => (turn * 7919) % QUIET_ROWS;
const idsIn = (reply: Buffer): unknown => [...(tableFromIPC(reply).getChild('id') ?? [])];

/** As an Arrow stream. */
export async function documentRows(count: number): Promise<Uint8Array> {
  const catalog = await openCatalog({ impl: dir, root: 'memory://' });
  const rows = await (await catalog.createTable('docs', documents(0, count))).scan().toArrow();
  await catalog.close();
  return tableToIPC(rows);
}

const inserted = await documentRows(ROWS_IN_INSERT);

export const SMALL_CALLS: Readonly<Record<string, SmallCall>> = {
  lookup: {
    title: 'One row by a filter',
    route: 'query',
    body: (turn) => ({ vector: {}, k: 10, filter: `id = ${idAt(turn)}`, columns: COLUMNS }),
    answerOf: idsIn,
  },
  page: {
    title: 'A page of 20 whole rows',
    route: 'query',
    body: (turn) => ({ vector: {}, k: 20, offset: idAt(turn) }),
    answerOf: idsIn,
  },
  count: {
    title: 'Count by a filter',
    route: 'count_rows',
    body: (turn) => ({ predicate: `id < ${idAt(turn)}` }),
    answerOf: (reply) => Number(reply.toString()),
  },
  search: {
    title: 'Exact 10 nearest',
    route: 'query',
    body: (turn) => ({
      vector: { single_vector: Array.from({ length: DIMENSION }, (_, at) => Math.cos(turn + at)) },
      k: 10,
      columns: COLUMNS,
    }),
    answerOf: idsIn,
  },
  insert: {
    title: `Insert ${ROWS_IN_INSERT} rows`,
    route: 'insert',
    body: () => inserted,
    answerOf: () => undefined,
    adds: ROWS_IN_INSERT,
  },
};
