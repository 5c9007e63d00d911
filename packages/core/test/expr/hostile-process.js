// Makes up dear filters and updates for one tenant while a second reads, and prints how each ended.
import { Field, Schema, Utf8 } from 'apache-arrow';
import dir from '../../../namespace-dir/dist/index.js';
import { openCatalog } from '../../dist/bundle/index.js';

const { functions, seed, rounds, folder } = JSON.parse(process.argv[2]);
const PATIENCE_MS = 60;

let state = seed;
function below(count) {
  state = (Math.imul(state, 1_103_515_245) + 12_345) >>> 0;
  return (state >>> 8) % count;
}
const pick = (items) => items[below(items.length)];

const KINDS = [
  [
    's',
    'page',
    'repeat(s, 2000000)',
    "repeat('😀', 4000000)",
    "repeat('a', 9000) || 'b'",
    "'(a*)*b|(.{0,999}){1}c'",
    "''",
    "'a'",
  ],
  ['id', '16000000', '2147483647', '-9223372036854775807', '0', '1'],
  ['tags', "string_to_array(repeat('a,', 3000000), ',')", 'string_to_array(page, s)', '[page, page, page]'],
  ['at', "TIMESTAMP '9999-12-31 23:59:59'", "'year'", "INTERVAL '1000000 days'"],
  ['doc', "'$.a[*]'", `'$${'[0,0,0,0]'.repeat(30)}'`],
  ['1e308', 'id * 1e-300', 'id > 1', 'NULL', 'pairs'],
];

const hostile = await openCatalog({ impl: dir, root: `${folder}/a`, syncWrites: false, memoryLimit: '128MB' });
const quiet = await openCatalog({ impl: dir, root: `${folder}/b`, syncWrites: false });
const rows = Array.from({ length: 200 }, (_, id) => ({
  id: BigInt(id),
  s: 'aa',
  page: id % 50 === 0 ? 'a '.repeat(250_000) : 'a b',
  tags: Array.from({ length: id % 50 === 0 ? 20_000 : 2 }, (_, at) => `t${at}`),
  at: new Date(id * 1e10),
  pairs: new Map([['a', 1]]),
  out: '',
}));
const { fields } = await (await hostile.createTable('shape', rows.slice(1, 2))).schema();
const doc = new Field('doc', new Utf8(), true, new Map([['ARROW:extension:name', 'arrow.json']]));
for (const row of rows) row.doc = `${'['.repeat(30)}${JSON.stringify(row.tags)}${']'.repeat(30)}`;
const table = await hostile.createTable('t', rows, { schema: new Schema([...fields, doc]) });
const small = await quiet.createTable('t', [{ id: 7 }]);

const compiles = (sql) =>
  table
    .scan({ where: `(${sql}) IS NULL` })
    .schema()
    .then(
      () => true,
      (error) => error.name !== 'PennonError',
    );

/** The first call of `name` that is well typed, with `inner` among its arguments if it fits. */
async function callOf([name, least, most], inner) {
  for (let attempt = 0; attempt < 2000; attempt++) {
    const args = Array.from({ length: least + below(Math.min(most, least + 2) - least + 1) }, () => pick(pick(KINDS)));
    if (inner !== undefined && attempt < 20 && args.length > 0) args[below(args.length)] = inner;
    const sql = name === '||' ? args.join(' || ') : `${name}(${args.join(', ')})`;
    if (await compiles(sql)) return sql;
  }
}

const USES = [
  (sql, signal) => table.countRows({ where: `(${sql}) IS NULL`, signal }),
  (sql, signal) => table.scan({ where: `CAST(${sql} AS STRING) LIKE '%a_a_a%b'`, signal }).toArray(),
  (sql, signal) => table.delete({ where: `(${sql}) IS NULL AND length(s) = 0`, signal }),
  (sql, signal) => table.update({ set: { out: `CAST(${sql} AS STRING)` }, signal }),
  (sql, signal) => table.addColumns({ set: { more: sql }, signal }),
];

let [served, longestWaitMs, lastRead] = [0, 0, performance.now()];
const reading = setInterval(async () => {
  if ((await small.take([0]))[0].id === 7) served++;
  longestWaitMs = Math.max(longestWaitMs, performance.now() - lastRead);
  lastRead = performance.now();
}, 5);

const [outcomes, uncalled] = [[], []];
for (let round = 0; round < rounds; round++) {
  for (const each of functions) {
    const sql = await callOf(each, below(2) === 0 ? await callOf(pick(functions)) : undefined);
    if (sql === undefined) uncalled.push(each[0]);
    else {
      const ending = pick(USES)(sql, AbortSignal.timeout(PATIENCE_MS));
      outcomes.push([
        sql,
        await ending.then(
          () => 'answer',
          (error) => (error.name === 'PennonError' ? error.code : String(error)),
        ),
      ]);
      if ((await table.version()) > 1) await table.restore(1);
    }
  }
}
clearInterval(reading);
console.log(JSON.stringify({ outcomes, uncalled, served, longestWaitMs, rows: await table.countRows() }));
await Promise.all([hostile.close(), quiet.close()]);
