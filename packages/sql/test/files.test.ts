import { mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { expect, it } from 'vitest';
import { newSession, tempFolder } from './support.js';

function folderWith(files) {
  const folder = tempFolder();
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(`${folder}/${name}`), { recursive: true });
    writeFileSync(`${folder}/${name}`, content);
  }
  return folder;
}

it('reads folders and globs with their partitions, and names options as SQL does', async () => {
  const folder = folderWith({
    'year=2023/a.csv': 'n,day\n1,01/02/2023\n',
    'year=2024/a.csv': 'n,day\n2,01/02/2024\n',
    _SUCCESS: '',
  });
  const { rows, fails } = await newSession({ allowPaths: true });
  const query = (path, options) =>
    rows(`SELECT n, year, month(day) FROM csv.\`${folder}${path}\` WITH (${options}) WHERE n > 1`);
  for (const path of ['', '/*/*.csv', '/year=2024/a.csv'])
    expect(await query(path, "dateOrder = 'dmy'")).toEqual([[2n, 2024n, 2]]);
  expect(await query('', "dateOrder = 'mdy', 'type.year' = 'string'")).toEqual([[2n, '2024', 1]]);
  expect(await fails(`SELECT * FROM csv.\`${folder}\``)).toContain('the option dateOrder dmy');
  expect(await fails(`SELECT * FROM parquet.\`${folderWith({ '_delta_log/0.json': '{}' })}\``)).toContain('Delta Lake');
});

it.each(['parquet', 'csv', 'json', 'arrow'])(
  'replaces a directory with %s, even the one that it reads',
  async (format) => {
    const out = `${tempFolder()}/out.d`;
    const { rows, fails } = await newSession({ allowPaths: true });
    const query = "SELECT 1 AS n, 'a/b' AS k, array(1.5) AS l, map('x', DATE'2024-01-02') AS m, '007' AS s";
    await rows(`INSERT OVERWRITE DIRECTORY '${out}' USING ${format} PARTITIONED BY (k) ${query}`);
    expect(readdirSync(out).sort()).toEqual(['_SUCCESS', 'k=a%2Fb']);
    const read = `SELECT * FROM ${format}.\`${out}\``;
    await rows(
      `WITH old AS (${read}) INSERT OVERWRITE DIRECTORY USING ${format} OPTIONS (path '${out}') SELECT * FROM old`,
    );
    expect(
      await fails(`INSERT OVERWRITE DIRECTORY '${out}' USING ${format} SELECT raise_error('no') AS a, 1 AS b`),
    ).toContain('no');
    expect(readdirSync(out)).toHaveLength(2);
    expect(await rows(read)).toEqual(await rows(query));
  },
);

it('needs allowPaths, and stays within allowed_locations', async () => {
  const top = folderWith({ 'mine/in/a.csv': 'n\n1\n', 'theirs/a.csv': 'n\n2\n' });
  symlinkSync(`${top}/theirs`, `${top}/mine/link`);
  const write = (path) => `INSERT OVERWRITE DIRECTORY '${path}' USING csv SELECT 1 AS n`;
  expect(await (await newSession()).fails(write(`${top}/mine/out`))).toContain('allowPaths');
  const { rows, fails } = await newSession(
    { allowPaths: true },
    { root: `${top}/mine`, allowed_locations: `${top}/mine` },
  );
  await rows(write(`${top}/mine/out`));
  for (const path of [`${top}/theirs`, `${top}/mine/link`, `file://${top}/theirs`, 'memory://x/y'])
    for (const statement of [write(path), `SELECT * FROM csv.\`${path}\``, `SELECT * FROM csv.\`${path}/*.csv\``])
      expect(await fails(statement), statement).toMatch(/^PermissionDenied/);
  expect(await fails(`SELECT * FROM csv.\`${top}/mine/*/a.csv\``)).toMatch(/^PermissionDenied/);
  expect(readdirSync(`${top}/theirs`)).toEqual(['a.csv']);
});
