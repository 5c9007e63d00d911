import type { Catalog } from '@pennon/core';
import { booleanType, textType } from '@pennon/core/adapter';
import type { OptionTable } from '@pennon/core/internal';
import { readStatementOptions } from '../plan/statement-options.js';
import { rowsResult } from '../result/result.js';
import type { Name } from '../syntax/ast.js';
import { arrayOf, BIGINT, BOOLEAN, type SqlType, STRING, structOf } from '../types/sql-type.js';
import type { Context, Handlers } from './context.js';

const RECOVER_OPTIONS = { branch: { key: 'branch', type: textType } } satisfies OptionTable;
export const VERIFY_OPTIONS = {
  ...RECOVER_OPTIONS,
  deep: { key: 'deep', type: booleanType },
  newestOnly: { key: 'newest_only', type: booleanType },
} satisfies OptionTable;

function listOf(...names: string[]): SqlType {
  return arrayOf(structOf(names.map((name) => ({ name, type: STRING }))));
}

/** The table may be too damaged to open. */
async function unopened(
  name: Name,
  { resolver }: Context,
): Promise<{ catalog: Catalog; target: Name | { path: string } }> {
  const { catalog, id } = await resolver.tables.locate(name);
  return { catalog, target: typeof id === 'string' ? { path: id } : id };
}

export const REPAIR: Handlers<'purge' | 'verify' | 'recover'> = {
  async purge({ table }, context) {
    const { signal, onProgress } = context.call;
    const done = await (await context.table(table)).purge({ signal, onProgress });
    return rowsResult(
      {
        version: BIGINT,
        fragments_rewritten: BIGINT,
        rows_rewritten: BIGINT,
        indices_rebuilt: arrayOf(STRING),
        still_held_by: listOf('kind', 'name', 'remedy'),
      },
      [[done.version, done.fragmentsRewritten, done.rowsRewritten, done.indicesRebuilt, done.stillHeldBy]],
    );
  },

  async verify({ table, options }, context) {
    const given = readStatementOptions(VERIFY_OPTIONS, options, 'VERIFY TABLE');
    const { catalog, target } = await unopened(table, context);
    const found = await catalog.verifyTable(target, { ...given, ...context.abortable });
    const damaged = found.damagedFiles.map(({ kind, file, problem }) => ({ kind, file, problem }));
    return rowsResult(
      {
        is_whole: BOOLEAN,
        newest_version: BIGINT,
        newest_whole_version: BIGINT,
        versions_checked: BIGINT,
        damaged_files: listOf('kind', 'file', 'problem'),
      },
      [[damaged.length === 0, found.newestVersion, found.newestWholeVersion, found.versionsChecked, damaged]],
    );
  },

  async recover({ table, version, options }, context) {
    const { branch } = readStatementOptions(RECOVER_OPTIONS, options, 'RECOVER TABLE');
    const { catalog, target } = await unopened(table, context);
    const done = await catalog.recoverTable(target, { version, branch, ...context.abortable });
    return rowsResult({ version: BIGINT, restored_version: BIGINT, set_aside: arrayOf(STRING) }, [
      [done.version, done.restoredVersion, done.setAside],
    ]);
  },
};
