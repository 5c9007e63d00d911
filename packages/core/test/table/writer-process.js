// One writer among several, or one that is about to be killed. It prints each change once that is acknowledged.
import { writeSync } from 'node:fs';

const { engine, location, storage = {}, stores, writer, firstRound = 0, rounds, vacuums } = JSON.parse(process.argv[2]);

async function openWithPennon() {
  const { openCatalog } = await import('../../dist/bundle/index.js');
  const { default: impl } = await import('../../../namespace-dir/dist/index.js');
  const catalog = await openCatalog({ impl, root: 'memory://', storage, stores });
  const table = await catalog.openPath(location);
  return {
    append: (rows) => table.append(rows),
    delete: (where) => table.delete({ where }),
    merge: (rows) => table.merge(rows, { on: 'key' }),
    optimize: () => table.optimize(),
    vacuum: () => table.vacuum({ retainVersions: 2 }),
    close: () => catalog.close(),
  };
}

async function openWithLance() {
  const { connect } = await import('@lancedb/lancedb');
  const [, folder, name] = /^(.*)\/(.*)\.lance$/.exec(location);
  const table = await (await connect(folder, { storageOptions: storage, readConsistencyInterval: 0 })).openTable(name);
  return {
    append: (rows) => table.add(rows),
    delete: (where) => table.delete(where),
    merge: (rows) => table.mergeInsert('key').whenMatchedUpdateAll().whenNotMatchedInsertAll().execute(rows),
    optimize: () => table.optimize(),
    close: () => table.close(),
  };
}

const table = await (engine === 'pennon' ? openWithPennon() : openWithLance());
const say = (message) => writeSync(1, `${JSON.stringify(message)}\n`);
const rowsOf = (keys, value) => keys.map((key) => ({ key: `${writer}-${key}`, value }));

/** Lance gives up under contention, having written nothing. */
const gaveUp = (error) => engine === 'lance' && /concurrent writers|commit conflict|retries/i.test(error.message);

async function change(kind, argument, effect) {
  say({ starts: effect });
  for (;;) {
    try {
      await table[kind](argument);
      return say({ done: effect });
    } catch (error) {
      if (!gaveUp(error)) throw error;
      if (kind === 'optimize') return say({ done: effect });
    }
  }
}

say({ ready: true });
await new Promise((resolve) => process.stdin.resume().once('end', resolve));
if (rounds === undefined) {
  const shared = Array.from({ length: 20 }, (_, key) => ({ key: `shared-${key}`, value: writer }));
  await change('merge', shared, {});
}
for (let round = firstRound; round < firstRound + rounds; round++) {
  const added = rowsOf([`${round}a`, `${round}b`, `${round}c`], 1);
  await change('append', added, { set: added });
  await change('delete', `key = '${added[0].key}'`, { unset: added[0].key });
  const merged = rowsOf([`${round}b`, `${round}d`], 2);
  await change('merge', merged, { set: merged });
  if ((round + writer) % 2 === 0) await change('optimize', undefined, {});
  if (vacuums) await change('vacuum', undefined, {});
}
await table.close();
