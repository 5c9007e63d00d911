// From a table's name in a statement to a handle on it.
import { type Catalog, isPennonError, type OpenTableOptions, type Table } from '@pennon/core';
import { invalidInput } from '@pennon/core/adapter';
import type { Name } from '../syntax/ast.js';

const BRANCH_PREFIX = /^branch_(?=.)/i;
/** What catalogs answer when a table's name is taken for a namespace. */
const NO_SUCH_NAME = ['TableNotFound', 'NamespaceNotFound', 'InvalidInput', 'Unsupported'] as const;

type Locate = (name: Name) => Promise<{ readonly catalog: Catalog; readonly id: Name | string }>;

/** As in Lance Spark, `t.branch_x` is the branch `x` of `t`, unless a table has that whole name. */
export async function openNamed(locate: Locate, name: Name, at: OpenTableOptions): Promise<Table> {
  const open = async (whole: Name, options: OpenTableOptions): Promise<Table> => {
    const { catalog, id } = await locate(whole);
    return typeof id === 'string' ? catalog.openPath(id, options) : catalog.openTable(id, options);
  };
  const last = name[name.length - 1];
  if (name.length === 1 || !BRANCH_PREFIX.test(last)) return open(name, at);
  try {
    return await open(name, at);
  } catch (error) {
    if (!isPennonError(error, ...NO_SUCH_NAME)) throw error;
    const table = await open(name.slice(0, -1), { signal: at.signal }).catch((other: unknown) => {
      throw isPennonError(other, ...NO_SUCH_NAME) ? error : other;
    });
    if ((at.branch ?? at.tag) !== undefined)
      throw invalidInput(`${last} names a branch, so it takes no tag or other branch`);
    return table.checkout({ ...at, branch: last.replace(BRANCH_PREFIX, '') });
  }
}
