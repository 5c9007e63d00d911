// Tags and branches, with Lance Spark's result columns.
import { isPennonError } from '@pennon/core';
import { contextOf } from '@pennon/core/internal';
import { rowsResult } from '../result/result.js';
import { BIGINT, INT, STRING } from '../types/sql-type.js';
import type { Handlers } from './context.js';
import { versionChosen } from './versions.js';

export const REFS: Handlers<'createRef' | 'dropRef' | 'showTags' | 'showBranches'> = {
  async createRef({ table: tableName, ref, name, ifNotExists, at }, context) {
    const { abortable } = context;
    const table = await context.table(tableName);
    const exists = async (): Promise<boolean> =>
      (await (ref === 'tag' ? table.listTags(abortable) : table.listBranches(abortable))).some(
        (each) => each.name === name,
      );
    try {
      const source = await table.checkout({ ...(await versionChosen(at, context)), ...abortable });
      await (ref === 'tag' ? source.createTag(name, abortable) : source.createBranch(name, abortable));
    } catch (error) {
      // The version that it was made from long ago may be gone by now.
      const isBenign = isPennonError(error, 'TableTagAlreadyExists', 'InvalidInput', 'TableVersionNotFound');
      if (!(ifNotExists && isBenign && (await exists()))) throw error;
    }
    return rowsResult({ name: STRING }, [[name]]);
  },

  async dropRef({ table: tableName, ref, name, ifExists }, context) {
    const table = await context.table(tableName);
    try {
      await (ref === 'tag' ? table.deleteTag(name, context.abortable) : table.deleteBranch(name, context.abortable));
    } catch (error) {
      if (!ifExists || !isPennonError(error, ref === 'tag' ? 'TableTagNotFound' : 'TableVersionNotFound')) throw error;
    }
    return rowsResult({ name: STRING }, [[name]]);
  },

  async showTags({ table }, context) {
    const tags = await contextOf(await context.table(table)).refs.tagDetails(context.abortable);
    return rowsResult(
      { name: STRING, branch: STRING, version: BIGINT, created_at: BIGINT, updated_at: BIGINT, manifest_size: INT },
      tags.map((tag) => [
        tag.name,
        tag.branch,
        tag.version,
        secondsOf(tag.createdAt),
        secondsOf(tag.updatedAt),
        tag.manifestSize,
      ]),
    );
  },

  async showBranches({ table }, context) {
    const branches = await contextOf(await context.table(table)).refs.branchDetails(context.abortable);
    return rowsResult(
      { name: STRING, parent_branch: STRING, parent_version: BIGINT, created_at: BIGINT, manifest_size: INT },
      branches.map((each) => [
        each.name,
        each.parentBranch,
        each.parentVersion,
        secondsOf(each.createdAt),
        each.manifestSize,
      ]),
    );
  },
};

function secondsOf(time: Date | undefined): number | undefined {
  return time === undefined || Number.isNaN(time.getTime()) ? undefined : Math.floor(time.getTime() / 1000);
}
