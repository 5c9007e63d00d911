// Random programs for the SDK's API. A step is a function of the package and of the state that earlier steps left.
import { createRequire } from 'node:module';
import { columnsText, plain } from './support.js';

// The real SDK knows a field only from this build.
const { Field, Int32, Utf8 } = createRequire(import.meta.url)('apache-arrow');
const WORDS = ['red', 'green', 'running', 'dogs', 'café', 'river', 'stone', 'the', 'Rock-salt'];

export function programOf(seed, length) {
  let state = seed * 2654435761 + 1;
  const random = () => {
    state = (Math.imul(state ^ (state >>> 15), 0x2c1b3c6d) + 0x9e3779b9) >>> 0;
    return ((state ^ (state >>> 13)) >>> 0) / 2 ** 32;
  };
  const below = (count) => Math.floor(random() * count);
  const pick = (...choices) => choices[below(choices.length)];
  const maybe = (value) => (below(3) === 0 ? value : undefined);
  const some = (most, make) => Array.from({ length: 1 + below(most) }, make);
  const words = () => some(4, () => pick(...WORDS)).join(' ');
  const vector = () => [random(), random(), random(), random()];
  const isTyped = pick(true, false);
  let nextId = 0;
  const whole = (id = nextId++) => ({
    id,
    n: BigInt(below(5)),
    text: words(),
    ok: pick(true, false),
    tags: some(2, () => pick('a', 'b', 'c')),
    meta: { x: below(4), label: pick('p', 'q') },
    vector: isTyped ? Float32Array.from(vector()) : vector(),
  });
  const row = () => ({ ...whole(), ...pick({}, {}, { text: null }, { n: below(5) }, { tags: [] }, { ok: undefined }) });
  const test = () =>
    pick(
      `id ${pick('<', '>=', '=', '!=')} ${below(nextId)}`,
      `n IN (${below(5)}, ${below(5)})`,
      `text LIKE '%${pick('r', 'dog', 'e s')}%'`,
      `text IS ${pick('', 'NOT ')}NULL`,
      pick('ok', 'NOT ok', 'ok = true'),
      `array_has(tags, '${pick('a', 'b')}')`,
      `meta.x > ${below(4)}`,
      `id % 3 = ${below(3)}`,
    );
  const filter = () =>
    pick(
      test,
      test,
      test,
      () => `${test()} AND ${test()}`,
      () => `${test()} OR ${test()}`,
    )();
  const mistake = () => pick('missing = 1', 'id =', "id = 'x' AND");
  const selection = () =>
    pick(['id'], ['text', 'id'], ['id', 'meta.x', 'tags'], { id: 'id', twice: 'n * 2' }, ['*'], ['nope']);

  /** Row order is compared only where the query fixes it, since the two rewrite changed rows in different orders. */
  const read = async (query, calls, isOrdered) => {
    for (const [method, ...given] of calls) if (!given.includes(undefined)) query = query[method](...given);
    const rows = await query.toArray();
    const shown = rows.map((each) => Object.entries(plain(each)));
    const idOf = (entries) => entries.find(([name]) => name === 'id')[1];
    return {
      rows: isOrdered ? shown : shown.sort((a, b) => idOf(a) - idOf(b)),
      columns: rows.length > 0 && (await query.toArrow()).schema.fields.map(String),
    };
  };
  const order = () => [
    { columnName: pick('n', 'text', 'ok'), ascending: pick(true, false), nullsFirst: pick(true, false) },
    { columnName: 'id' },
  ];

  // Each gives its arguments, which a failure shows, and then the step.
  const steps = {
    add: () => [some(6, row), ({ t }, rows) => t.add(rows)],
    addArrow: () => [some(3, () => whole()), ({ t, sdk }, rows) => t.add(sdk.makeArrowTable(rows))],
    addStray: () => [[{ ...whole(), stray: 1 }], ({ t }, rows) => t.add(rows)],
    delete: () => [pick(`id % 7 = ${below(7)}`, `id < 4 AND ${test()}`, mistake()), ({ t }, where) => t.delete(where)],
    update: () => [
      {
        where: maybe(filter()),
        ...pick(
          { values: { text: words() } },
          { values: { n: below(9), ok: null } },
          { valuesSql: { n: 'n + 1' } },
          { values: { tags: ['c'] } },
          { values: { nope: 1 } },
        ),
      },
      ({ t }, options) => t.update(options),
    ],
    merge: () => [
      {
        rows: [...new Set(some(4, () => below(nextId))), nextId++].map((id) => whole(id)),
        calls: [
          maybe(['whenMatchedUpdateAll', maybe({ where: 'target.n < source.n' })]),
          pick(['whenNotMatchedInsertAll'], ['whenMatchedUpdateAll']),
          maybe(['whenNotMatchedBySourceDelete', { where: `id % 9 = ${below(9)}` }]),
        ].filter(Boolean),
      },
      ({ t }, { rows, calls }) =>
        calls.reduce((merge, [method, given]) => merge[method](given), t.mergeInsert('id')).execute(rows),
    ],
    count: () => [pick(undefined, filter(), filter(), mistake()), ({ t }, where) => t.countRows(where)],
    scan: () => [
      [
        ['where', maybe(filter())],
        ['where', filter()],
        ['select', maybe(selection())],
      ],
      ({ t }, calls) => read(t.query(), calls),
    ],
    page: () => [
      [
        ['where', maybe(filter())],
        ['orderBy', order()],
        ['limit', 1 + below(6)],
        ['offset', maybe(below(4))],
      ],
      ({ t }, calls) => read(t.query(), calls, true),
    ],
    nearest: () => [
      [
        pick(vector(), vector(), vector(), [1, 2]),
        ['where', maybe(filter())],
        ['select', maybe(selection())],
        ['limit', maybe(1 + below(20))],
        ['offset', maybe(below(3))],
        ['distanceType', maybe(pick('cosine', 'dot'))],
        pick(['postfilter'], ['bypassVectorIndex'], ['bypassVectorIndex']),
      ],
      ({ t }, [query, ...calls]) => read(t.search(query), calls, true),
    ],
    take: () => [
      filter(),
      async ({ t }, where) => {
        const ids = (await t.query().where(where).withRowId().toArray()).map((each) => each._rowid);
        return read(t.takeRowIds([...ids, 12345678n]), []);
      },
    ],
    words: () => [
      [words(), maybe(filter())],
      async ({ t }, [text, where]) => {
        // Scores count rows that were deleted, until an index is built again.
        const { rows, columns } = await read(t.search(text, 'fts'), [
          ['where', where],
          ['limit', 500],
        ]);
        return { columns, rows: rows.map((entries) => entries.filter(([name]) => name !== '_score')) };
      },
    ],
    rank: () => [
      words(),
      async ({ t, sdk }, text) => {
        await t.createIndex('text', { config: sdk.Index.fts({ withPosition: true }) });
        return read(t.search(new sdk.MatchQuery(text, 'text')), [
          ['select', ['id']],
          ['limit', 500],
        ]);
      },
    ],
    index: () => [
      pick(['id'], ['n', 'bitmap'], ['tags', 'labelList'], ['meta.x', 'btree'], ['nope']),
      async ({ t, sdk }, [column, kind]) => {
        await t.createIndex(column, { config: kind && sdk.Index[kind]() });
        return (await t.listIndices()).map(({ name, indexType, columns, typeUrl }) => ({
          name,
          indexType,
          columns,
          typeUrl,
        }));
      },
    ],
    columns: () => [
      pick(
        [
          'addColumns',
          [{ name: 'extra', valueSql: pick('n * 2', 'id + 0.5', 'upper(text)', 'CAST(NULL AS string)', 'id > 3') }],
        ],
        ['addColumns', [new Field('extra', pick(new Int32(), new Utf8()), true)]],
        [
          'alterColumns',
          [
            { path: 'extra', rename: 'other' },
            { path: 'ok', nullable: true },
          ],
        ],
        ['dropColumns', [pick('extra', 'other')]],
      ),
      async ({ t }, [method, given]) => [await t[method](given), columnsText(await t.schema())],
    ],
    travel: () => [
      [random(), maybe(true)],
      async ({ t }, [share, restores]) => {
        await t.checkout(2 + Math.floor(share * (await t.version())));
        const seen = [await t.version(), await read(t.query(), []), await t.delete('id = 0').catch(() => 'refused')];
        await (restores ? t.restore() : t.checkoutLatest());
        return [seen, (await t.listVersions()).map(({ version, metadata }) => [version, metadata.total_rows])];
      },
    ],
    tag: () => [
      [pick('create', 'create', 'update', 'delete', 'getVersion'), pick('one', 'two'), 1 + below(3)],
      async ({ t }, [method, ...given]) => {
        const tags = await t.tags();
        return [
          await tags[method](...given),
          Object.entries(await tags.list())
            .map(([name, { version }]) => [name, version])
            .sort(),
        ];
      },
    ],
    tables: () => [
      pick(
        ['createTable', 'side', [{ a: 1, embedding: [1, 2] }], pick({}, { mode: 'overwrite' }, { existOk: true })],
        ['createTable', 'side', pick([], [{ a: null }], [{ a: 1 }, { a: 'x' }])],
        ['createTable', 'bad name', [{ a: 1 }]],
        ['dropTable', 'side'],
        ['openTable', 'side'],
      ),
      async ({ db }, [method, ...given]) => {
        const table = await db[method](...given);
        return [table && columnsText(await table.schema()), await table?.version(), await db.tableNames()];
      },
    ],
  };
  const first = some(8, () => whole()).concat(some(8, row).map((each) => ({ ...each, n: BigInt(each.n) })));
  const create = async (at) => {
    at.t = await at.db.createTable('t', first);
    await at.t.createIndex('text', { config: at.sdk.Index.fts() });
    return columnsText(await at.t.schema());
  };
  const names = [...Object.keys(steps), 'add', 'scan', 'nearest', 'update', 'merge'];
  const rest = Array.from({ length }, () => pick(...names)).map((name) => [name, ...steps[name]()]);
  return [['create', first, create], ...rest, ['all', undefined, ({ t }) => read(t.query(), [])]];
}
