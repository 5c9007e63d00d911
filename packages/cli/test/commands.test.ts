import { once } from 'node:events';
import { readdirSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { tableFromArrays, tableFromIPC } from 'apache-arrow';
import { describe, expect, it, vi } from 'vitest';
import { terminal } from './command.js';

async function withTwoVersions() {
  const space = await terminal();
  await space.catalog.createNamespace('shop');
  const table = await space.catalog.createTable('shop.t', [{ id: 1n, note: '=A1' }], {
    properties: { owner: 'a\x1bb' },
  });
  const { timestamp } = await table.describe();
  await vi.waitUntil(() => Date.now() > timestamp.getTime());
  await table.append([{ id: 2n }]);
  return { ...space, table, timestamp };
}

describe('pennon scan', () => {
  it('prints each format', async () => {
    const { ok, run } = await withTwoVersions();
    expect(await ok('scan shop.t')).toBe('id  note\n--  ----\n 1  =A1\n 2  NULL\n');
    expect(await ok('scan shop.t --format csv')).toBe("id,note\n1,'=A1\n2,\n");
    expect([...tableFromIPC((await run('scan shop.t --format arrow')).bytes).getChild('id')]).toEqual([1n, 2n]);
  });

  it('orders rows and computes columns', async () => {
    const { ok } = await withTwoVersions();
    expect(await ok('scan shop.t --columns id --compute one=id=1 --order-by 0-id --format csv')).toBe(
      'id,one\n2,false\n1,true\n',
    );
    expect(await ok('scan shop.t --columns id --order-by note --offset 1 --format csv')).toBe('id\n2\n');
  });

  it('reads a version by number, tag or time', async () => {
    const { ok, table, timestamp } = await withTwoVersions();
    await table.createTag('first', { version: 1 });
    for (const flag of ['--version 1', '--tag first', `--as-of ${timestamp.toISOString().slice(0, -1)}`]) {
      expect(await ok(`scan shop.t --columns id --format csv ${flag}`), flag).toBe('id\n1\n');
    }
  });

  it('ends quietly when its reader goes, and with 130 on Ctrl-C', async () => {
    const { start, catalog } = await terminal();
    await catalog.createTable('t', tableFromArrays({ n: new Int32Array(2e6) }));
    for (const [stop, code, message] of [
      [(child) => child.stdout.destroy(), 0, ''],
      [(child) => child.kill('SIGINT'), 130, 'pennon: interrupted, and nothing was changed\n'],
    ]) {
      const child = start('scan t --format jsonl');
      const ended = Promise.all([text(child.stderr), once(child, 'close')]);
      await once(child.stdout, 'data');
      stop(child);
      expect(await ended).toEqual([message, [code, null]]);
    }
  });
});

it('ls, describe and history show what there is', async () => {
  const { ok } = await withTwoVersions();
  expect(await ok('ls --format csv')).toBe('name,kind\nshop,namespace\n');
  expect(await ok('describe shop.t --version 1')).toMatch(
    /Rows +1\n.*Property +owner=a\\u001bb\n.*\nid +int64 +true\n/s,
  );
  expect(await ok('history shop.t --format csv')).toMatch(/\n1,\S+Z,Overwrite,1,pennon .*\n2,\S+Z,Append,2,pennon/);
});

it('finds catalogs in a config file, by the first part of a name or by flag, and -c comes first', async () => {
  const { ok, write } = await withTwoVersions();
  const lines = ['empty.impl=dir', 'empty.root=none', 'full.impl=dir', 'full.root=.'];
  write('spark.conf', lines.map((line) => `spark.sql.catalog.${line}\n`).join(''));
  for (const args of ['ls full.shop', '--catalog full ls shop', '-c root=. ls shop']) {
    expect(await ok(`--config spark.conf ${args} --format csv`), args).toBe('name,kind\nt,table\n');
  }
});

it('lists its commands and settings in its help', async () => {
  const { ok } = await terminal();
  expect(await ok('--help')).toMatch(/load.*scan.*stream.*history.*sync_writes.*max_row_per_file/s);
  expect(await ok('stream --help')).toMatch(/--profile.*maxFilesPerTrigger.*embedModel/s);
});

describe('a failure is one line', () => {
  it.each([
    ['scan shop.missing', 'missing', 1],
    ['scan shop.t --where nte=1', 'did you mean `note`', 1],
    ['scan shop.t --branch draft', "'draft'", 1],
    ['-c sync_write=true ls', "Did you mean 'sync_writes'?", 1],
    ['scna shop.t', "unknown command 'scna' (Did you mean scan?)", 2],
    ['scan shop.t --limit ten', 'It must be a whole number', 2],
    ['scan shop.t --as-of 2025-02-30', 'It must be a time such as', 2],
    ['scan shop.t --tag a --version 1', 'cannot be used with', 2],
  ])('%s', async (args, message, code) => {
    await (await withTwoVersions()).fails(args, message, code);
  });

  it('that names a damaged file', async () => {
    const { fails, table } = await withTwoVersions();
    const names = readdirSync(join(table.location, 'data'));
    for (const name of names) truncateSync(join(table.location, 'data', name), 50);
    expect(await fails('scan shop.t', '.lance')).toMatch(new RegExp(names.join('|')));
  });

  it('that never repeats what may be a secret', async () => {
    expect(await (await terminal()).fails('-c hunter2 ls', 'KEY=VALUE')).not.toContain('hunter2');
  });
});
