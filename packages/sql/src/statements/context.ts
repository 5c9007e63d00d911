import type { Table } from '@pennon/core';
import { invalidInput } from '@pennon/core/adapter';
import type { WholeNames } from '../plan/qualifiers.js';
import { Resolver } from '../plan/resolver.js';
import type { PinnedTable } from '../plan/sources.js';
import { findView, type SessionState } from '../plan/state.js';
import type { StatementCall } from '../plan/statement-tables.js';
import type { Query, WriteTarget, Written } from '../plan/types.js';
import { writeThroughClient } from '../plan/write.js';
import type { SqlResult } from '../result/result.js';
import type { TextTask } from '../sandbox/text-work.js';
import type { Name, Span } from '../syntax/ast.js';
import type { QueryText } from '../syntax/query-text.js';
import type { StatementKind, StatementOf } from '../syntax/statement.js';
import { type SqlField, sameName } from '../types/sql-type.js';

export type Handlers<Kind extends StatementKind> = {
  readonly [Each in Kind]: (statement: StatementOf<Each>, context: Context) => Promise<SqlResult>;
};

/** What one statement runs with. */
export class Context {
  constructor(
    readonly state: SessionState,
    readonly call: StatementCall,
    readonly resolver: Resolver,
    private readonly script: string,
  ) {}

  get abortable(): { signal?: AbortSignal } {
    return { signal: this.call.signal };
  }

  textOf(span: Span | undefined): string {
    return span === undefined ? '' : this.script.slice(span.start, span.end);
  }

  /** The same statement, with no table pinned yet. */
  with(resolver: Resolver): Context {
    return new Context(this.state, this.call, resolver, this.script);
  }

  afresh(): Context {
    return this.with(new Resolver(this.state, this.call));
  }

  pin(name: Name, version?: number): Promise<PinnedTable> {
    if (findView(this.state, name))
      throw invalidInput(`${name[0]} is a temporary view, and this statement needs a table`);
    return this.resolver.tables.pin(name, version);
  }

  async table(name: Name): Promise<Table> {
    return (await this.pin(name)).table;
  }

  async describe(sql: string, wholeNames?: WholeNames): Promise<readonly SqlField[]> {
    const [engine, query] = await Promise.all([this.state.engine(), this.resolver.prepare(sql, wholeNames)]);
    return engine.describe(query, this.call);
  }

  /** Runs a task on the tree of a query. */
  inspect<Input extends { text: QueryText }, Output>(
    task: TextTask<Input, Output>,
    sql: string,
    given: Omit<Input, 'text'>,
  ): Promise<Output> {
    return this.state.textWork.run(task, { ...given, text: { sql } } as Input, sql.length, this.call.signal);
  }

  async write(query: Query, target: WriteTarget): Promise<Written> {
    const engine = await this.state.engine();
    return engine.write ? engine.write(query, target, this.call) : writeThroughClient(engine, query, target, this.call);
  }
}

const indexes = new WeakMap<object, { readonly exact: Map<string, number>; readonly folded: Map<string, number> }>();

/** An exact match wins over one in another case. */
export function fieldNamed<Named extends { name: string }>(
  fields: readonly Named[],
  name: string,
  owner: string,
): Named {
  // A statement may name each of thousands of columns.
  const placesBy = (key: (name: string) => string): Map<string, number> =>
    new Map(fields.map((field, at) => [key(field.name), at] as const).reverse());
  const index = indexes.get(fields) ?? { exact: placesBy(String), folded: placesBy((each) => each.toLowerCase()) };
  indexes.set(fields, index);
  const at = index.exact.get(name) ?? index.folded.get(name.toLowerCase());
  if (at !== undefined) return fields[at];
  throw invalidInput(`${owner} has no column '${name}'. It has: ${fields.map((field) => field.name).join(', ')}`);
}

export function hasField(fields: readonly SqlField[], [first, ...rest]: Name): boolean {
  const type = fields.find(({ name }) => sameName(name, first))?.type;
  return type !== undefined && (rest.length === 0 || (type.kind === 'struct' && hasField(type.fields, rest)));
}

export function requireDistinct(names: readonly string[], remedy = ''): void {
  const seen = new Set<string>();
  for (const name of names) {
    if (seen.has(name.toLowerCase())) throw invalidInput(`The column '${name}' is given twice${remedy}`);
    seen.add(name.toLowerCase());
  }
}

const LONGEST_PATTERN = 2000;

/** Spark's SHOW patterns: `*` is any text, and `|` parts alternatives. */
export function matching(names: readonly string[], pattern: string | undefined): string[] {
  const fits = (name: string, [first, ...rest]: readonly string[]): boolean => {
    const last = rest.at(-1);
    if (last === undefined || !name.startsWith(first)) return last === undefined && name === first;
    let at = first.length;
    for (const piece of rest.slice(0, -1)) {
      at = name.indexOf(piece, at);
      if (at < 0) return false;
      at += piece.length;
    }
    return name.slice(at).endsWith(last);
  };
  if (pattern !== undefined && pattern.length > LONGEST_PATTERN)
    throw invalidInput(`The pattern of SHOW can have ${LONGEST_PATTERN} characters at most`);
  const choices = (pattern ?? '*')
    .trim()
    .toLowerCase()
    .split('|')
    .map((choice) => choice.split('*'));
  return names.filter((name) => choices.some((choice) => fits(name.toLowerCase(), choice)));
}
