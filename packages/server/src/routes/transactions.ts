import { PennonError } from '@pennon/core';
import { formatId, invalidInput, parseIdentifier, tolerating, unsupported } from '@pennon/core/adapter';
import { contextOf, isRecord } from '@pennon/core/internal';
import type { ResponseOf } from '@pennon/namespace-rest';
import { z } from 'zod';
import { text } from './fields.js';
import { type Call, type Handlers, handler, tableOf } from './handler.js';
import { TABLE_HANDLERS } from './tables.js';
import { VERSION_HANDLERS } from './versions.js';

const request = z.looseObject({ id: z.array(text) });
const OPERATIONS = {
  declare_table: TABLE_HANDLERS.declareTable,
  deregister_table: TABLE_HANDLERS.deregisterTable,
  create_table_version: VERSION_HANDLERS.createTableVersion,
  delete_table_versions: VERSION_HANDLERS.batchDeleteTableVersions,
};
const operation = z.preprocess(
  (value) => (isRecord(value) ? Object.entries(value).filter(([, each]) => each !== null) : value),
  z.tuple([z.tuple([z.enum(Object.keys(OPERATIONS) as (keyof typeof OPERATIONS)[]), request])]),
);

export const TRANSACTION_HANDLERS = {
  describeTransaction: handler({}, describeTransaction),

  batchCreateTableVersions: handler({ entries: z.array(request) }, async (call, { entries }) => {
    const made = await Promise.all(
      atMostOne(entries).map((entry) => run(call, OPERATIONS.create_table_version, entry)),
    );
    return { versions: made.flatMap(({ version }) => version ?? []) };
  }),

  batchCommitTables: handler({ operations: z.array(operation) }, async (call, { operations }) => {
    const results = atMostOne(operations).map(async ([[kind, fields]]) => ({
      [kind]: await run<object>(call, OPERATIONS[kind], fields),
    }));
    return { results: await Promise.all(results) };
  }),
} satisfies Partial<Handlers>;

function atMostOne<Item>(items: readonly Item[]): readonly Item[] {
  if (items.length <= 1) return items;
  throw unsupported('A batch must succeed or fail whole, and each table commits by itself. Send one operation in each');
}

function run<Reply>(
  call: Call,
  handle: (fields: Record<string, unknown>) => (call: Call) => Promise<Reply>,
  { id, identity: _identity, context: _context, ...fields }: z.output<typeof request>,
): Promise<Reply> {
  return handle(fields)({ ...call, id: parseIdentifier(id) });
}

/** As in Lance's server, the id is a table's, followed by a version or by the UUID of the commit that made one. */
async function describeTransaction(call: Call): Promise<ResponseOf<'describeTransaction'>> {
  const { signal } = call;
  const [id, wanted = ''] = [call.id.slice(0, -1), call.id.at(-1)];
  if (id.length === 0) throw invalidInput("A transaction's id is its table's, followed by a version or a UUID");
  const { log } = contextOf(await tableOf({ ...call, id }));
  const isVersion = /^\d{1,15}$/.test(wanted);
  const versions = isVersion ? [Number(wanted)] : (await log.manifests.list({ signal })).map(({ version }) => version);
  for (const version of versions.reverse()) {
    await log.files.work.yielder(signal).step();
    const found = await tolerating(['TableVersionNotFound'], log.find(version));
    const transaction = found && (await log.transactionOf(found.snapshot));
    if (transaction === undefined || !(isVersion || transaction.uuid === wanted)) continue;
    const { uuid, readVersion, operation: { $case: kind = 'unknown' } = {} } = transaction;
    const operation = kind[0].toUpperCase() + kind.slice(1);
    return {
      status: 'SUCCEEDED',
      properties: { uuid, operation, version: `${version}`, read_version: `${readVersion}` },
    };
  }
  throw new PennonError('TransactionNotFound', `Table ${formatId(id)} has no transaction '${wanted}'`);
}
