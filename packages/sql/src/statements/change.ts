import { invalidInput } from '@pennon/core/adapter';
import { type AddressedChange, changeByAddress, contextOf } from '@pennon/core/internal';
import { getBit, setBit, takeBatch, validityOf } from '@pennon/core/internal/arrow';
import type { Data } from 'apache-arrow';
import { noRows, type SqlResult } from '../result/result.js';
import { type Change, changeQueryOf, offersOf } from './change-query.js';
import type { Context, Handlers } from './context.js';
import { evolvesBySetting, growthFor } from './evolve.js';

export const CHANGE: Handlers<'delete' | 'update' | 'merge'> = { delete: change, update: change, merge: change };

async function change(statement: Change, context: Context): Promise<SqlResult> {
  const pinned = await context.pin(statement.table);
  const { table, fields } = pinned;
  const evolves = statement.kind === 'merge' && (statement.evolves || evolvesBySetting(pinned));
  if (evolves) {
    const offers = await offersOf(
      statement,
      fields.filter(({ hidden }) => !hidden),
      context,
    );
    const growth = growthFor(pinned, offers, true);
    if (growth) {
      // A statement that cannot run should leave the columns alone.
      await changeQueryOf({ ...statement, evolves }, growth.columns, context);
      await table.mergeSchema(growth.wanted, context.abortable);
    }
  }
  const evaluate = (version: number): AsyncIterable<AddressedChange> =>
    changesAt(version, statement.kind === 'merge' ? { ...statement, evolves } : statement, context.afresh());
  return noRows(
    await changeByAddress(contextOf(table), evaluate, { ...context.abortable, action: statement.kind.toUpperCase() }),
  );
}

async function* changesAt(version: number, statement: Change, context: Context): AsyncGenerator<AddressedChange> {
  const { fields } = await context.pin(statement.table, version);
  const { sql, wholeNames, columns, clauses, mayRepeat } = await changeQueryOf(
    statement,
    fields.filter(({ hidden }) => !hidden),
    context,
  );
  const query = await context.resolver.prepare(sql, wholeNames);
  const placeOf = new Map(columns.map((column, at) => [column, at + 2]));
  const seen = new SeenRows();
  for await (const { schema, data } of (await context.state.engine()).run(query, context.call)) {
    const [addresses, chosen] = data.children;
    if (mayRepeat) seen.add(addresses);
    for (const [number, { action, columns: own }] of clauses.entries()) {
      const rows = rowsOfClause(chosen, number);
      if (rows.length === 0) continue;
      const places = own.map((column) => placeOf.get(column) as number);
      const picked = { length: data.length, columns: [addresses, ...places.map((place) => data.children[place])] };
      const [address, ...values] = (rows.length === data.length ? picked : takeBatch(picked, rows)).columns;
      const given = places.map((place, at) => schema.fields[place].clone({ name: own[at].name }));
      yield { action, addresses: address, fields: given, rows: { length: rows.length, columns: values } };
    }
  }
}

function rowsOfClause(chosen: Data, number: number): Uint32Array {
  const validity = validityOf(chosen);
  const rows = new Uint32Array(chosen.length);
  let count = 0;
  for (let row = 0; row < chosen.length; row++)
    if (chosen.values[row] === number && (!validity || getBit(validity, row))) rows[count++] = row;
  return rows.subarray(0, count);
}

/** One bit for each row that has matched, in pages by the upper bits of its address. */
class SeenRows {
  readonly #pages = new Map<bigint, Uint8Array>();

  add(addresses: Data): void {
    const validity = validityOf(addresses);
    for (let row = 0; row < addresses.length; row++) {
      if (validity && !getBit(validity, row)) continue;
      const address: bigint = addresses.values[row];
      const page = this.#pages.get(address >> 13n) ?? new Uint8Array(1024);
      this.#pages.set(address >> 13n, page);
      const bit = Number(address & 8191n);
      if (getBit(page, bit))
        throw invalidInput(
          'MERGE matched one row of the table with several rows of the source. Make the source unique on its key',
        );
      setBit(page, bit);
    }
  }
}
