// Respells a query for an engine that knows each input as a plain view, as Spark does.
import { walk } from '../../syntax/ast.js';
import { type QueryText, treeOf } from '../../syntax/query-text.js';
import { applyEdits } from '../../syntax/render.js';
import { hideFields } from './hidden-fields.js';
import type { NamedQuery } from './references.js';
import { withShortNames } from './short-names.js';

interface ViewsInput extends NamedQuery {
  /** Other names for some of the inputs. */
  readonly views: ReadonlyMap<string, string>;
}

export const OVER_VIEWS = {
  name: 'overViews',
  /** The inputs that are `taken` whole must show no hidden field. */
  run({ views, ...query }: ViewsInput): { sql: string; taken: Set<string>; hasTableFunction: boolean } {
    const text: QueryText = withShortNames(query);
    const { edits, taken } = hideFields(text, query.inputs);
    let hasTableFunction = false;
    walk([treeOf(text)], (node) => {
      hasTableFunction ||= node.kind === 'function';
      if (node.kind === 'sample' && node.earlyAlias) {
        const { start, end, belongsAt } = node.earlyAlias;
        edits.push(
          { start, end, text: '' },
          { start: belongsAt, end: belongsAt, text: ` ${text.sql.slice(start, end)} ` },
        );
      }
      const view = node.kind === 'table' && views.get(node.name[0]);
      if (view) edits.push({ start: node.start, end: node.end, text: view });
    });
    return { sql: applyEdits(text.sql, { start: 0, end: text.sql.length }, edits), taken, hasTableFunction };
  },
};
