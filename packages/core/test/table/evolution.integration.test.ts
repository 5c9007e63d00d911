import { runPython } from '@pennon/test-infra';
import { expect, it } from 'vitest';
import { isPennonError } from '../../src/errors.js';
import { newTable, rowsIn } from './support.js';

it('Lance reads, filters and compacts tables that grew, also under a writer that knew the old columns', async () => {
  const tables = [];
  for (const fileFormatVersion of ['2.0', '2.1', '2.2'] as const) {
    const old = { id: 1, s: { a: 'x' }, l: [{ a: 1 }] };
    const table = await newTable([old], { fileFormatVersion });
    const stale = await table.writeFragments([{ ...old, id: 3 }]);
    await table.append([{ id: 2, s: { a: 'y', b: 2 }, l: [{ a: 2, b: 'z' }], more: [true] }], { mergeSchema: true });
    await table
      .commitFragments(stale)
      .catch((error) => expect(isPennonError(error, 'ConcurrentModification')).toBe(true));
    tables.push({ path: table.location, rows: await rowsIn(table) });
  }
  const found = await runPython(
    `
result = []
for path in input:
    data = lance.dataset(path)
    data.validate()
    rows = data.to_table().to_pylist()
    assert data.count_rows('s.b = 2') == 1
    data.optimize.compact_files()
    assert lance.dataset(path).to_table().to_pylist() == rows
    result.append(rows)`,
    tables.map(({ path }) => path),
  );
  expect(found).toEqual(tables.map(({ rows }) => rows));
});
