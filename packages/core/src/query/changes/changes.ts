import type { TableContext } from '../../handle/context.js';
import { Query } from '../query.js';
import type { RowSource } from '../row-source.js';
import type { ChangesOptions } from './types.js';

export function changes<R>(context: TableContext, options: ChangesOptions): Query<R> {
  // The source applies the filter itself, since that may name the columns which it adds.
  const { where: _where, params: _params, ...others } = options ?? {};
  let source: RowSource | undefined;
  return new Query(context, 'changes', others, async () => {
    source ??= await (await import('./source.js')).changesSource(context, options ?? {});
    return source;
  });
}
