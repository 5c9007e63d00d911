import { Int64 } from 'apache-arrow';
import { expect } from 'vitest';
import { lanceOpen, lanceRead, lanceWrite } from '../support/lancedb.js';
import { ID_AND_TEXT, range, tablePath, testCatalog } from './support.js';

// Each step changes a plain list of rows, and says how Pennon and Lance make the same change.

const TEXTS = ['red', 'green', 'blue', null];

function randomFrom(seed) {
  let state = seed;
  return (below) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * below);
  };
}

const STEPS = {
  append({ rows, fresh, random }) {
    const added = fresh(1 + random(8));
    return {
      rows: [...rows, ...added],
      pennon: (table) => table.append(added, { maxRowsPerFile: 1 + random(5) }),
      lance: (table) => table.add(added),
    };
  },
  delete({ rows, random }) {
    const [divisor, text] = [3 + random(6), TEXTS[random(3)]];
    const where = `id % ${divisor} = 0 AND text != '${text}'`;
    return {
      rows: rows.filter((row) => !(row.id % divisor === 0 && row.text !== null && row.text !== text)),
      pennon: (table) => table.delete({ where }),
      lance: (table) => table.delete(where),
    };
  },
  update({ rows, random }) {
    const [from, text] = [random(40), TEXTS[random(3)]];
    const where = `id >= ${from} AND id < ${from + 6}`;
    return {
      rows: rows.map((row) => (row.id >= from && row.id < from + 6 ? { ...row, text } : row)),
      pennon: (table) => table.update({ where, values: { text } }),
      lance: (table) => table.update({ where, values: { text } }),
    };
  },
  merge({ rows, fresh, random }) {
    const changed = rows.filter(() => random(4) === 0).map((row) => ({ ...row, text: TEXTS[random(4)] }));
    const source = [...fresh(1 + random(3)), ...changed];
    const prunes = random(4) === 0;
    const kept = rows.filter(({ id }) => !changed.some((row) => row.id === id) && !(prunes && id < 10));
    return {
      rows: [...kept, ...source],
      pennon: (table) =>
        table.merge(source, { on: 'id', whenAbsentFromSource: prunes ? { where: 'id < 10' } : 'keep' }),
      lance(table) {
        const merge = table.mergeInsert('id').whenMatchedUpdateAll().whenNotMatchedInsertAll();
        return (prunes ? merge.whenNotMatchedBySourceDelete({ where: 'id < 10' }) : merge).execute(source);
      },
    };
  },
  addColumn({ rows, columns, name }) {
    const sql = 'CAST(id + 1 AS INT)';
    return {
      columns: [...columns, name],
      rows: rows.map((row) => ({ ...row, [name]: row.id + 1 })),
      pennon: (table) => table.addColumns({ set: { [name]: sql } }),
      lance: (table) => table.addColumns([{ name, valueSql: sql }]),
    };
  },
  updateColumn({ rows, columns: [column] }) {
    return {
      rows: rows.map((row) => (column ? { ...row, [column]: row.id * 2 } : { ...row, text: 'red' })),
      pennon: (table) => table.updateColumns({ set: column ? { [column]: 'id * 2' } : { text: "'red'" } }),
    };
  },
  renameColumn({ rows, columns: [column, ...others], name }) {
    return (
      column && {
        columns: [name, ...others],
        rows: rows.map(({ [column]: value, ...rest }) => ({ ...rest, [name]: value })),
        pennon: (table) => table.alterColumn(column, { name }),
        lance: (table) => table.alterColumns([{ path: column, rename: name }]),
      }
    );
  },
  widenColumn({ columns: [column] }) {
    return (
      column && {
        pennon: (table) => table.alterColumn(column, { type: new Int64() }),
        lance: (table) => table.alterColumns([{ path: column, dataType: 'int64' }]),
      }
    );
  },
  dropColumn({ rows, columns: [column, ...others] }) {
    return (
      column && {
        columns: others,
        rows: rows.map(({ [column]: _, ...rest }) => rest),
        pennon: (table) => table.dropColumns([column]),
        lance: (table) => table.dropColumns([column]),
      }
    );
  },
  optimize({ random }) {
    return {
      async pennon(table) {
        const order = await table.scan({ columns: ['id'] }).toArray();
        await table.optimize({ maxRowsPerFile: 3 + random(20) });
        expect(await table.scan({ columns: ['id'] }).toArray()).toEqual(order);
      },
      lance: (table) => table.optimize(),
    };
  },
  restore({ states, random }) {
    const version = [...states.keys()][random(states.size)];
    return {
      ...states.get(version),
      pennon: (table) => table.restore(version),
      async lance(table) {
        await table.checkout(version);
        await table.restore();
      },
    };
  },
  vacuum({ states, verify }) {
    return {
      async pennon(table) {
        await verify();
        for (const version of (await table.vacuum({ retainVersions: 4 })).removedVersions) states.delete(version);
      },
    };
  },
};
const OFTEN = ['append', 'append', 'delete', 'update', 'merge', 'optimize'];

/** Numbers, whatever their width, in the order of `id`. */
function comparable(rows) {
  const plain = (value) => (typeof value === 'bigint' ? Number(value) : value);
  const entries = rows.map((row) => Object.entries(row).map(([name, value]) => [name, plain(value)]));
  return entries.map((row) => Object.fromEntries(row)).sort((a, b) => a.id - b.id);
}

/**
 * Runs random steps on a new table, each by Pennon or by Lance, and holds both readers to the model at every version.
 * `moreSteps` are drawn too, and `afterStep` may check the newest version. Gives the table.
 */
export async function runModel({ seed, steps, format, stableRowIds, moreSteps = {}, afterStep = async (_) => {} }) {
  const random = randomFrom(seed);
  const path = tablePath();
  await lanceWrite(path, ID_AND_TEXT, [], { version: format, stableRowIds });
  const table = await (await testCatalog()).openPath(path);
  let state = { rows: [], columns: [] };
  const states = new Map([[1, state]]);
  const story = [];
  let [nextId, verified] = [0, 0];
  const fresh = (count) =>
    range(0, count).map(() => {
      const id = nextId++;
      return { id, text: TEXTS[random(4)], ...Object.fromEntries(state.columns.map((name) => [name, id % 5])) };
    });

  async function verify() {
    for (const [version, { rows }] of states) {
      if (version <= verified) continue;
      const label = `version ${version} of seed ${seed}, after ${story.join(', ')}`;
      const ours = await table.scan({ version }).toArray();
      const theirs = (await lanceRead(path, { version })).toArray().map((row) => row.toJSON());
      expect(comparable(ours), label).toEqual(comparable(rows));
      expect(ours, label).toEqual(theirs);
      verified = version;
    }
  }

  const all = { ...STEPS, ...moreSteps };
  const names = [...Object.keys(all), ...OFTEN];
  for (const index of range(0, steps)) {
    const name = index === 0 ? 'append' : names[random(names.length)];
    const step = all[name]({ ...state, states, fresh, random, verify, name: `c${index}` });
    if (!step) continue;
    const byLance = step.pennon === undefined || (step.lance !== undefined && random(2) === 0);
    story.push(`${name} by ${byLance ? 'Lance' : 'Pennon'}`);
    const before = await table.version();
    await (byLance ? step.lance(await lanceOpen(path)) : step.pennon(table));
    state = { rows: step.rows ?? state.rows, columns: step.columns ?? state.columns };
    for (const version of range(before + 1, (await table.version()) + 1)) states.set(version, state);
    await afterStep({ table, rows: state.rows, random, label: `seed ${seed}, after ${story.join(', ')}` });
  }
  await verify();
  // Once more, now that vacuums have run.
  verified = 0;
  await verify();
  return table;
}

/** `PENNON_MODEL_RUNS` sets how many. */
export function modelRuns(firstSeed, count) {
  return range(firstSeed, firstSeed + Number(process.env.PENNON_MODEL_RUNS ?? count)).map((seed) => ({
    seed,
    steps: 40,
    format: ['2.2', '2.1', '2.0'][seed % 3],
    stableRowIds: seed % 2 === 1,
  }));
}
