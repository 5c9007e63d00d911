// Runs the table of docs/reference/lance-spark-statements.md from top to bottom.
import { readFileSync } from 'node:fs';
import { type Catalog, openCatalog } from '@pennon/core';
import * as dir from '@pennon/namespace-dir';
import { runPython } from '@pennon/test-infra';
import { tableToIPC } from 'apache-arrow';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { newCatalog, sessionOn, tempFolder } from './support.js';

const PAGE = readFileSync(new URL('../../../docs/reference/lance-spark-statements.md', import.meta.url), 'utf8');
const spansIn = (text) => [...text.matchAll(/`` (.+?) ``|`(.+?)`/g)].map(([, long, short]) => long ?? short);
const ROWS = [...PAGE.matchAll(/^\| (`.*?) \| (.*) \|$/gm)].map(([, forms, outcome]) => ({
  forms: spansIn(forms),
  isRefused: outcome.startsWith('Refused'),
  columns: spansIn(/^Gives (.*?)\.( |$)/.exec(outcome)?.[1] ?? ''),
}));

const cleanUps = [];
const cleanUp = (work) => cleanUps.unshift(work);
const folder = tempFolder(cleanUp);
const written = new Map();
let catalog: Catalog, sql: ReturnType<typeof sessionOn>;

beforeAll(async () => {
  catalog = await newCatalog({ root: folder }, cleanUp);
  sql = sessionOn(catalog, { allowPaths: true }, cleanUp);
  await sql.run(/```sql\n(.*?)```/s.exec(PAGE)[1]);
});
afterAll(async () => {
  for (const work of cleanUps) await work();
});

/** Keeps what each table holds now, for Lance to find in the same version. */
async function noteVersions() {
  for (const name of await catalog.listTables('db')) {
    const table = await catalog.openTable(['db', name]);
    const { version, schema, primaryKey = [] } = await table.describe();
    if (written.has(`${name} ${version}`)) continue;
    const rows = Buffer.from(tableToIPC(await table.scan({ blobs: 'bytes' }).toArrow())).toString('base64');
    const blobs = schema.fields
      .filter(({ metadata }) => metadata.has('lance-encoding:blob'))
      .map((field) => field.name);
    const indices = (await table.listIndices()).map((index) => [index.name, index.indexedRows]);
    written.set(`${name} ${version}`, { name, path: table.location, version, rows, blobs, indices, primaryKey });
  }
}

async function attempt(form) {
  const [, key, value] = /^([\w.]+)=(.*)$/.exec(form) ?? [];
  if (key === undefined) return sql.run(form.replaceAll(/(?<=['`])\.\//g, `${folder}/`));
  const impl = key === 'impl' ? {} : { impl: dir };
  await (await openCatalog({ root: folder, ...impl, [key]: value.replace('./', `${folder}/`) })).close();
}

test.each(ROWS)('$forms.0', async ({ forms, isRefused, columns }) => {
  for (const form of forms) {
    if (isRefused) {
      await expect(attempt(form), form).rejects.toThrow(/not supported|can only be|^Unknown dir catalog setting/);
      continue;
    }
    const result = await attempt(form);
    const rows = await result?.toArray();
    if (/^(SELECT|SHOW)/.test(form)) expect(rows, form).not.toEqual([]);
    const names = result?.schema.fields.map(({ name }) => name);
    if (columns.length > 0 && !form.startsWith('INSERT')) expect(names, form).toEqual(columns);
    if (!/^(SELECT|SHOW|DESCRIBE)/.test(form)) await noteVersions();
  }
});

test('Lance reads each version that they wrote, finds the same rows through its indices, and can go on writing', async () => {
  const kept = await catalog.listTables('db');
  const versions = [...written.values()].filter(({ name }) => kept.includes(name));
  expect(versions.length).toBeGreaterThan(50);
  const problems = await runPython(
    `
import base64
result = []
def check(seen, what, ours, theirs):
    if ours != theirs: result.append([seen['name'], seen['version'], what, str(ours)[:300], str(theirs)[:300]])
FILTERS = ['id > 95 AND id < 205', "body = 'lazy dog'", "array_has(tags, 't0')", "contains(title, 'le 1')", "title = 'title 7'"]
for seen in input:
    data = lance.dataset(seen['path'], version=seen['version'])
    data.validate()
    ours = pa.ipc.open_stream(base64.b64decode(seen['rows'])).read_all()
    check(seen, 'rows', ours.to_pylist(), data.scanner(blob_handling='all_binary').to_table().to_pylist())
    check(seen, 'key', seen['primaryKey'], [f.name() for f in data.lance_schema.unenforced_primary_key()])
    for name, rows in seen['indices']:
        check(seen, name, rows, data.stats.index_stats(name)['num_indexed_rows'])
    if seen['name'] != 'docs': continue
    for where in FILTERS:
        found = [sorted(data.to_table(columns=['id'], filter=where, use_scalar_index=use)['id'].to_pylist()) for use in (False, True)]
        check(seen, where, *found)
    names = [name for name, _ in seen['indices']]
    if 'words' in names:
        hits = data.to_table(columns=['id', '_score'], full_text_query={'query': 'quick', 'columns': ['body']})
        check(seen, 'text', data.count_rows("body LIKE 'quick%'"), len(hits))
    if 'near' in names:
        best = data.to_table(columns=['id', '_distance'], nearest={'column': 'v', 'q': [300, 1], 'k': 1, 'nprobes': 2})
        check(seen, 'nearest', [max(ours['id'].to_pylist())], best['id'].to_pylist())
for seen in {seen['name']: seen for seen in input}.values():
    data = lance.dataset(seen['path'])
    if seen['blobs'] or data.count_rows() == 0: continue
    check(seen, 'append', data.count_rows() + 1, lance.write_dataset(data.head(1), seen['path'], mode='append').count_rows())
`,
    versions,
  );
  expect(problems).toEqual([]);
});
