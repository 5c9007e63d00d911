import { cpSync } from 'node:fs';
import { runPython } from '@pennon/test-infra';
import { describe, expect, it } from 'vitest';
import { tokenize } from '../../src/index.js';
import { STOP_WORDS } from '../../src/indices/inverted/words/stop-words.js';
import { temporaryFolder } from '../store/support.js';
import { ascending, idsIn, newTable, range, testCatalog } from '../table/support.js';
import { errorOf, found } from './support.js';
import { expectBestOf, QUERIES, rankingIn, TEXT_SCHEMA, textRows } from './text-support.js';

const PRELUDE = `
import re
from lance.query import *
SCHEMA = pa.schema({"id": pa.int32(), "title": pa.string(), "body": pa.string(), "tags": pa.list_(pa.string())})
def snake(options, *without):
    return {re.sub("[A-Z]", lambda c: "_" + c[0].lower(), k): v for k, v in options.items() if k not in without}
def query(q):
    if "match" in q:
        operator = FullTextOperator(q.get("operator", "or").upper())
        return MatchQuery(q["match"], operator=operator, **snake(q, "match", "operator"))
    if "phrase" in q: return PhraseQuery(q["phrase"], **snake(q, "phrase"))
    if "positive" in q: return BoostQuery(query(q["positive"]), query(q["negative"]), negative_boost=q["negativeBoost"])
    if "bestOf" in q:
        parts = q["bestOf"]
        return MultiMatchQuery(parts[0]["match"], [p["column"] for p in parts], boosts=[p.get("boost", 1) for p in parts])
    return BooleanQuery([(Occur(k.upper()), query(part)) for k, parts in snake(q).items() for part in parts])
def answers(data, searches):
    def ranking(search, **more):
        options = {"filter": search.get("where"), "prefilter": True, "fast_search": search.get("fastSearch", False), **more}
        rows = data.to_table(columns=["id", "_score"], full_text_query=query(search["text"]), **options)
        return [[row["id"], row["_score"]] for row in rows.to_pylist()]
    return [{"all": ranking(search), "best": ranking(search, limit=10) if at < 4 else None} for at, search in enumerate(searches)]
def write(path, rows, **options):
    return lance.write_dataset(pa.Table.from_pylist(rows, SCHEMA), path, max_rows_per_file=500, **options)
`;
const python = (code, input) => runPython(PRELUDE + code, input);
const COLUMNS = ['title', 'body', 'tags'];
const SEARCHES = [
  ...QUERIES.map((text) => ({ text })),
  ...[0, 3, 10, 20, 25].map((at) => ({ text: QUERIES[at], where: 'id % 3 = 1' })),
  ...[2, 20, 28].map((at) => ({ text: QUERIES[at], fastSearch: true })),
];

/** Lance answers for each version, with pruning and without, and Pennon must agree with both. */
async function expectAgreement(path, versions, searches) {
  const theirs = await python(
    'result = {name: answers(lance.dataset(input["path"], version=v), input["searches"]) for name, v in input["versions"].items()}',
    { path, versions, searches },
  );
  const table = await (await testCatalog()).openPath(path);
  for (const [name, version] of Object.entries(versions)) {
    expect(theirs[name][0].all.length).toBeGreaterThan(10);
    for (const [at, search] of searches.entries()) {
      const [{ all, best }, label] = [theirs[name][at], `${name}: ${JSON.stringify(search)}`];
      for (const k of [10, Number.POSITIVE_INFINITY])
        expectBestOf(all, k, await rankingIn(table, { ...search, k, version }), `${label}, k ${k}`);
      // Lance gives a column without an index in no order, and with stable row ids it may give too few rows.
      if (name !== 'bare' && best !== null) expectBestOf(all, Math.max(1, best.length), best, `${label}, in Lance`);
    }
  }
  return theirs;
}

describe.each([
  { stable: false, format: '2.0' },
  { stable: true, format: '2.1' },
])('with stable row ids $stable, in format $format', ({ stable, format }) => {
  const searches = stable ? SEARCHES.filter((_, at) => at % 4 === 0 || at > 34) : SEARCHES;

  it('answers from the index that Lance builds and keeps up', async () => {
    const path = temporaryFolder();
    const versions = await python(
      `
path, result = input["path"], {}
def note(name): result[name] = lance.dataset(path).version
data = write(path, input["rows"][:1500], enable_stable_row_ids=input["stable"], data_storage_version=input["format"])
if input["stable"]: note("bare")
for column in input["columns"]: data.create_scalar_index(column, "INVERTED", with_position=True)
note("built")
data = write(path, input["rows"][1500:], mode="append")
data.delete("id % 7 = 2 OR id < 500")
note("changed")
data.optimize.optimize_indices(num_indices_to_merge=0)
note("two segments")
data.optimize.compact_files()
note("compacted")`,
      { path, rows: textRows(0, 1800), columns: COLUMNS, stable, format },
    );
    const table = await (await testCatalog()).openPath(path);
    await table.append(textRows(1800, 1900));
    versions['extended by Pennon'] = (await table.updateIndices()).version;
    await expectAgreement(path, versions, searches);
  });

  it('builds and keeps up an index that Lance answers from as from its own', async () => {
    const path = temporaryFolder();
    const own = await python(
      `
data = write(input["path"], input["rows"], enable_stable_row_ids=input["stable"], data_storage_version=input["format"])
for column in input["columns"]: data.create_scalar_index(column, "INVERTED", with_position=True)
result = answers(data, input["searches"])`,
      { path, rows: textRows(0, 1500), columns: COLUMNS, stable, format, searches },
    );
    // So little memory cuts the index into several partitions.
    const table = await (await testCatalog({ memory_limit: '3MiB' })).openPath(path);
    for (const column of COLUMNS) await table.createIndex({ column, type: 'fts', withPosition: true, replace: true });
    expect(await table.search({ text: 'fox', column: 'body' }).explain()).toMatch(/'body_idx': \d+ partitions/);
    const versions = { built: await table.version() };
    await table.append(textRows(1500, 1800));
    await table.update({ where: 'id % 100 = 1', values: { body: 'zebra and fox' } });
    versions.changed = (await table.delete({ where: 'id % 7 = 2' })).version;
    await table.updateIndices();
    await table.optimize({ maxRowsPerFile: 1000 });
    versions.compacted = await table.version();
    expect((await table.listIndices()).map(({ unindexedRows }) => unindexedRows)).toEqual([0, 0, 0]);
    versions['extended and compacted by Lance'] = await python(
      `
data = write(input["path"], input["rows"], mode="append")
data.optimize.optimize_indices()
data.optimize.compact_files()
result = lance.dataset(input["path"]).version`,
      { path, rows: textRows(1800, 1900) },
    );
    const { built } = await expectAgreement(path, versions, searches);
    for (const [at, { all }] of own.entries())
      expectBestOf(
        all,
        all.length,
        built[at].all.toSorted((a, b) => b[1] - a[1]),
        JSON.stringify(searches[at]),
      );
  });
});

it("reads each of Lance's formats, and agrees on each tokenizer, whoever builds", async () => {
  const bodyOnly = [0, 3, 5, 11, 15, 20, 21, 24].map((at) => ({ text: QUERIES[at] }));
  const plain = bodyOnly.filter(({ text }) => !/phrase|fuzz/.test(JSON.stringify(text)));
  const both = [
    { withPosition: true, blockSize: 256 },
    { withPosition: true, baseTokenizer: 'whitespace', stem: false, customStopWords: ['dog'], maxTokenLength: 6 },
  ];
  const ngram = { baseTokenizer: 'ngram', minNgramLength: 2, maxNgramLength: 4 };
  const table = await newTable(textRows(0, 1200), { schema: TEXT_SCHEMA });
  const ours = [];
  for (const options of [...both, ngram])
    ours.push((await table.createIndex({ column: 'body', type: 'fts', replace: true, ...options })).version);
  const theirs = await python(
    `
data, result = lance.dataset(input["path"]), []
for options in input["options"]:
    data.create_scalar_index("body", "INVERTED", replace=True, **snake(options))
    result.append(data.version)`,
    { path: table.location, options: [ngram, ...both, { withPosition: true, formatVersion: 1 }] },
  );
  await table.append(textRows(1200, 1250));
  const extended = (await table.updateIndices()).version;
  const named = (versions) => Object.fromEntries(versions.map((version) => [`version ${version}`, version]));
  await expectAgreement(table.location, named([...ours.slice(0, 2), ...theirs.slice(1), extended]), bodyOnly);
  await expectAgreement(table.location, named([ours[2], theirs[0]]), plain);
});

it('keeps the partitions that an update or a compaction leaves whole', async () => {
  const rows = range(0, 3000).map((id) => ({ id, body: `${'fox dog '.repeat(40 + (id % 9))} w${id % 50}x` }));
  const table = await newTable(rows, { schema: TEXT_SCHEMA, maxRowsPerFile: 1000 });
  await table.createIndex({ column: 'body', type: 'fts' });
  await table.append(textRows(3000, 3100));
  const progress = [];
  const versions = { extended: (await table.updateIndices({ onProgress: (step) => progress.push(step) })).version };
  expect(progress.at(-1)).toMatchObject({ rows: 100, totalRows: 100 });
  await table.optimize();
  versions.compacted = await table.version();
  expect(await table.search({ text: 'fox' }).explain()).toMatch(/: 2 partitions$/);
  await expectAgreement(
    table.location,
    versions,
    [0, 3, 10].map((at) => ({ text: QUERIES[at] })),
  );
});

it('refuses by name what it lacks, and leaves such an index to Lance', async () => {
  const table = await newTable(textRows(0, 100), { schema: TEXT_SCHEMA });
  await python(
    `
data = lance.dataset(input)
data.create_scalar_index("title", "INVERTED", base_tokenizer="icu")
data.create_scalar_index("body", "INVERTED", analyzer="code")
data.create_scalar_index("tags", "INVERTED", document_granularity=DocumentGranularity.LIST_ELEMENT)`,
    table.location,
  );
  await table.append(textRows(100, 110));
  expect((await table.updateIndices()).updated).toEqual([]);
  for (const [column, name] of [
    ['title', "'icu'"],
    ['body', "'code'"],
    ['tags', "'list_element'"],
  ]) {
    const error = await errorOf(rankingIn(table, { text: 'fox', column }));
    expect([error.code, error.message]).toEqual(['Unsupported', expect.stringContaining(name)]);
  }
});

it('tokenizes as Lance does, in every language and script', async () => {
  const everyStopWord = Object.values(STOP_WORDS).join(' ');
  const prose = `The skies' generously RUNNING dogs don't; l'éléphant, mangeaient les chevaux. Häusern der Straße, aufeinanderfolgenden
    İstanbul'daki evlerimizden ΟΔΟΣ αντιθετε Ёлки бегущими والكتابات மரங்கள் paarden lichamelijke taloissa házakban cavalli
    corações caselor hästarna hestens corriendo e\u0301 ﬁne ½ ①Ⅻ ﾕｰｻﾞｰ 東京都 한국어 🙂x 3.14 a_b\u00a0c ${'é'.repeat(19)} ${'é'.repeat(20)}`;
  // Lance may know a later Unicode than Node does.
  const characters = range(0, 0x2_0000)
    .filter((point) => point < 0x3400 || (point > 0xf900 && point % 3 === 0))
    .filter((point) => /\p{Assigned}/u.test(String.fromCodePoint(point)));
  const cases = [
    ...Object.keys(STOP_WORDS).flatMap((language) => [
      [`${prose} ${everyStopWord}`, { language }],
      [everyStopWord, { language, stem: false, baseTokenizer: 'whitespace' }],
    ]),
    ...['simple', 'whitespace'].map((baseTokenizer) => [
      characters.map((point) => `x${String.fromCodePoint(point)}`).join(' '),
      { baseTokenizer, stem: false },
    ]),
    ...['icu', 'icu/split'].flatMap((baseTokenizer) =>
      [prose, '', '我们在北京学习中文。こんにちは世界、今日は晴れです。ภาษาไทยง่าย '.repeat(20)].map((text) => [
        text,
        { baseTokenizer, removeStopWords: false },
      ]),
    ),
    ...[prose, '', 'ab'].flatMap((text) => [
      [text, { baseTokenizer: 'raw', maxTokenLength: null }],
      [text, { baseTokenizer: 'ngram', minNgramLength: 1, maxNgramLength: 3, maxTokenLength: 7 }],
      [text, { baseTokenizer: 'ngram', minNgramLength: 2, maxNgramLength: 9, prefixOnly: true }],
      [text, { lowerCase: false, asciiFolding: false, removeStopWords: false }],
    ]),
  ];
  const theirs = await python(
    'result = [[f"{t.position} {t.text}" for t in lance.tokenize(text, **snake(options))] for text, options in input]',
    cases,
  );
  for (const [at, [text, options]] of cases.entries()) {
    const ours = (await tokenize(text, options)).map((token) => `${token.position} ${token.text}`);
    const [expected, got] = [new Set(theirs[at]), new Set(ours)];
    const differences = [
      ...ours.filter((token) => !expected.has(token)),
      ...theirs[at].filter((token) => !got.has(token)),
    ];
    expect.soft([ours.length, differences.slice(0, 20)], JSON.stringify(options)).toEqual([theirs[at].length, []]);
  }
});

// Each is 300 short texts with an index with positions, as that release wrote it: in format 0, and in an early format 1.
it.each(['pylance-0.25.2', 'pylance-0.33.0'])('searches and extends an index of %s', async (release) => {
  const path = temporaryFolder();
  cpSync(new URL(`old-text/${release}`, import.meta.url), path, { recursive: true });
  const table = await (await testCatalog()).openPath(path);
  const versions = { old: await table.version() };
  await table.append([{ id: 300, body: 'the quick dog' }]);
  versions.extended = (await table.updateIndices()).version;
  const searches = [0, 2, 10, 15].map((at) => ({ text: QUERIES[at] }));
  // Lance 15 no longer finds the positions of such an index.
  const phrase = { text: { phrase: 'fox quick' }, columns: ['id'], k: 300, version: versions.old };
  expect(ascending(await found(table, phrase))).toEqual(await idsIn(table, { where: "body LIKE '%fox quick%'" }));
  await expectAgreement(path, versions, searches);
});
