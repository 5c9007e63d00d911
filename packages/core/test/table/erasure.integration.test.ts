import { readdirSync, readFileSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { runPython } from '@pennon/test-infra';
import { expect, test } from 'vitest';
import { filesIn, tablePath, testCatalog } from './support.js';

const BUILD = `
import random
random.seed(1)
names = ["qzxsecret" if id == 7 else f"person {id}" for id in range(600)]
rows = pa.table({
    "id": range(600), "name": names, "note": names, "tags": [[name] for name in names], "phone": ["555-0100"] * 600,
    "v": pa.array([[random.random() for _ in range(8)] for _ in names], pa.list_(pa.float32(), 8)),
})
for path, stable in zip(input, [False, True]):
    table = lance.write_dataset(rows, path, max_rows_per_file=200, enable_stable_row_ids=stable)
    for column, kind in [("name", "BTREE"), ("tags", "LABEL_LIST"), ("note", "INVERTED"), ("id", "ZONEMAP")]:
        table.create_scalar_index(column, kind)
    table.create_index("v", "IVF_FLAT", num_partitions=2)
    table.delete("name = 'qzxsecret'")
    table.drop_columns(["phone"])
`;

const READ = `
result = []
for path in input:
    table = lance.dataset(path)
    table.validate()
    table.insert(table.take([0]))
    result.append([
        table.count_rows(), table.count_rows("name = 'person 8'"), table.count_rows("array_has_any(tags, ['person 9'])"),
        table.to_table(full_text_query="599").num_rows, len(table.versions()), len(table.list_indices()),
    ])
`;

test('a table that Lance made is checked, purged and recovered, and Lance goes on with it', async () => {
  const [catalog, paths] = [await testCatalog(), [tablePath(), tablePath()]];
  await runPython(BUILD, paths);
  for (const path of paths) {
    expect((await catalog.verifyTable({ path }, { deep: true })).damagedFiles).toEqual([]);
    const table = await catalog.openPath(path);
    const { indicesRebuilt, stillHeldBy } = await table.purge();
    expect([indicesRebuilt.length, stillHeldBy]).toEqual([5, []]);
    await table.vacuum({ retainVersions: 1 });
    const bytes = Buffer.concat(filesIn(path).map((file) => readFileSync(join(path, file))));
    expect(['person 8', 'qzxsecret', '555-0100'].filter((text) => bytes.includes(text))).toEqual(['person 8']);

    await table.delete({ where: 'true' });
    const [newest] = readdirSync(join(path, '_versions'))
      .filter((name) => name.endsWith('.manifest'))
      .sort();
    truncateSync(join(path, '_versions', newest), 10);
    await catalog.recoverTable({ path });
    expect((await catalog.verifyTable({ path }, { deep: true })).damagedFiles).toEqual([]);
  }
  expect(await runPython(READ, paths)).toEqual(paths.map(() => [600, 1, 1, 1, 3, 5]));
});
