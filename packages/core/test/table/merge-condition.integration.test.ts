import { runPython } from '@pennon/test-infra';
import { expect, it } from 'vitest';
import { range, rowsIn, tablePath, testCatalog } from './support.js';

const OLD = range(0, 40).map((id) => ({ id, ts: id % 7 === 0 ? null : id % 5, note: `old ${id % 2}` }));
const NEW = range(20, 60).map((id) => ({ id, ts: id % 6 === 0 ? null : id % 3, note: `old ${id % 3}` }));
const CASES = [
  ['source.ts > target.ts', NEW],
  ['source.note != target.note AND target.id < 35', NEW],
  ['target.ts IS NULL OR source.ts + 1 = target.ts', NEW],
  ['NOT (source.ts <= target.ts)', NEW],
  ['source.ts > target.ts', [...NEW, { id: 21, ts: 9, note: 'only this one passes' }]],
  ['source.ts < target.ts', [...NEW, { id: 21, ts: -1, note: 'both pass' }]],
];

it("updates the rows that Lance does under a merge's condition", async () => {
  const paths = CASES.map(() => tablePath());
  const theirs = await runPython(
    `
    result = []
    for path, (condition, rows) in zip(input['paths'], input['cases']):
        table = lance.write_dataset(pa.Table.from_pylist(input['old']), path)
        merge = table.merge_insert('id').when_matched_update_all(condition).when_not_matched_insert_all()
        try:
            counts = merge.when_not_matched_by_source_delete().execute(pa.Table.from_pylist(rows))
        except OSError as error:
            result.append('ambiguous' if 'mbiguous' in str(error) else str(error))
            continue
        counts = [counts[f'num_{kind}_rows'] for kind in ['inserted', 'updated', 'deleted']]
        result.append([counts, lance.dataset(path).to_table().sort_by('id').to_pylist()])`,
    { paths, cases: CASES, old: OLD },
  );
  const catalog = await testCatalog();
  const merged = async ([where, rows]) => {
    const table = await catalog.createPath(tablePath(), OLD);
    const options = { on: 'id', whenMatched: { where }, whenAbsentFromSource: 'delete' };
    const { inserted, updated, deleted } = await table.merge(rows, options);
    return [[inserted, updated, deleted], await rowsIn(table, { orderBy: 'id' })];
  };
  const named = (error) => (error.message.includes('both match') ? 'ambiguous' : error);
  expect(await Promise.all(CASES.map((each) => merged(each).catch(named)))).toEqual(theirs);
});
