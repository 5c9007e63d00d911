import { invalidInput } from '@pennon/core/adapter';
import {
  childrenOf,
  type Name,
  type Node,
  type Options,
  type Span,
  type TableFunction,
  type TableName,
} from '../syntax/ast.js';
import { spend } from '../syntax/effort.js';
import { type QueryText, treeOf } from '../syntax/query-text.js';
import { sameName } from '../types/sql-type.js';

interface TableMention extends Span, Pick<TableName, 'kind' | 'bare'> {
  readonly hasAlias: boolean;
  readonly name: Name;
  readonly options: Options;
  /** `literal` is null unless the value is one. */
  readonly asOf?: Span & { readonly by: 'version' | 'timestamp'; readonly literal: string | null };
}

const SEARCHES = ['vector_search', 'search', 'hybrid_search'] as const;
const FUNCTIONS = [...SEARCHES, 'table_changes'] as const;

export type SearchName = (typeof SEARCHES)[number];

interface SearchMention extends Span {
  readonly kind: 'function';
  readonly name: (typeof FUNCTIONS)[number];
  readonly hasAlias: boolean;
  /** The spans of their values. */
  readonly args: readonly (Span & { readonly name?: string })[];
}

/** A place in a query that names a table, a view, a search or a table's changes. */
export type Mention = TableMention | SearchMention;

export const MOST_MENTIONS = 2000;
/** No table has as many parts to its name, nor a call as many options. */
const MOST_PARTS = 100;

export function tooManyMentions(): Error {
  return invalidInput(`A query can name tables ${MOST_MENTIONS} times at most`);
}

export const FIND_MENTIONS = {
  name: 'findMentions',
  run({ text }: { text: QueryText }): Mention[] {
    const relations = freeRelations(treeOf(text), []);
    if (relations.length > MOST_MENTIONS) throw tooManyMentions();
    return relations.map(mentionOf);
  },
};

function mentionOf(relation: TableName | TableFunction): Mention {
  const place = { ...spanOf(relation), hasAlias: relation.alias !== undefined };
  const parts = relation.kind === 'table' ? relation.name.length + relation.options.size : relation.call.args.length;
  if (parts > MOST_PARTS)
    throw invalidInput(`A table can have ${MOST_PARTS} parts of its name, options or arguments at most`);
  if (relation.kind === 'function') {
    const args = relation.call.args.map((arg) =>
      arg.kind === 'named' ? { ...spanOf(arg.operand), name: arg.name } : spanOf(arg),
    );
    return { kind: 'function', ...place, name: relation.call.name as SearchMention['name'], args };
  }
  const { name, options, bare, asOf: travel } = relation;
  const literal = travel?.value.kind === 'literal' ? travel.value.value : null;
  return {
    kind: 'table',
    ...place,
    name,
    options,
    bare,
    asOf: travel && { ...spanOf(travel.value), by: travel.by, literal },
  };
}

function spanOf({ start, end }: Span): Span {
  return { start, end };
}

/** The tables, views and searches under `node`, in order. A name among `bound` is that of a WITH clause. */
function freeRelations(node: Node, bound: readonly string[]): (TableName | TableFunction)[] {
  if (node.kind === 'table')
    return node.name.length === 1 && bound.some((name) => sameName(name, node.name[0])) ? [] : [node];
  if (node.kind === 'function' && FUNCTIONS.some((name) => name === node.call.name)) return [node];
  if (node.kind === 'literal') return [];
  const names = node.kind === 'query' ? node.commonTables.map(({ name }) => name) : [];
  return childrenOf(node).flatMap((child) => {
    spend(names.length >> 4);
    const at = node.kind === 'query' ? node.commonTables.findIndex(({ query }) => query === child) : -1;
    const visible = at < 0 ? names : names.slice(0, at + Number(node.kind === 'query' && node.recursive));
    return freeRelations(child, visible.length === 0 ? bound : [...bound, ...visible]);
  });
}
