import { invalidInput } from '@pennon/core/adapter';
import { toValues } from '@pennon/core/internal/arrow';
import { LITERAL_CALL } from '../plan/routines.js';
import { type Variable, variableKey } from '../plan/variables.js';
import { noRows, type SqlResult } from '../result/result.js';
import type { Name } from '../syntax/ast.js';
import { MAX_SQL_LENGTH, notSupported } from '../syntax/cursor.js';
import { renderType } from '../syntax/render.js';
import type { SqlType } from '../types/sql-type.js';
import type { Context, Handlers } from './context.js';

export const VARIABLES: Handlers<'declare' | 'setVariables' | 'setVariablesFrom' | 'dropVariable'> = {
  async declare({ names, replace, type: given, initial: span }, context) {
    const { variables } = context.state;
    requireEmbedded(context, 'A variable');
    const keys = keysOf(names);
    const taken = keys.find((key) => variables.has(key));
    if (taken !== undefined && !replace)
      throw invalidInput(`The variable ${taken} already exists. Use DECLARE OR REPLACE`);
    const initial = context.textOf(span) || 'NULL';
    const type = given ?? (await context.describe(`SELECT (${initial})`))[0].type;
    const [value] = (await context.resolver.evaluate([literalOf(initial, type)])) as string[];
    store(
      keys.map((key) => [key, { type, initial, value }]),
      context,
    );
    return noRows();
  },

  async setVariables({ assignments }, context) {
    const targets = declared(
      assignments.map(({ name }) => name),
      context,
    );
    const values = await context.resolver.evaluate(
      targets.map(([, { type, initial }], at) => literalOf(context.textOf(assignments[at].value) || initial, type)),
    );
    store(
      targets.map(([key, variable], at) => [key, { ...variable, value: values[at] as string }]),
      context,
    );
    return noRows();
  },

  setVariablesFrom: ({ names, query }, context) => setFromQuery(names, context.textOf(query), context),

  async dropVariable({ name, ifExists }, context) {
    if (!ifExists) declared([name], context);
    context.state.variables.delete(keysOf([name])[0]);
    return noRows();
  },
};

export function requireEmbedded({ state }: Context, what: string): void {
  if (!state.isEmbedded) throw notSupported(`${what}, in a session that runs on a cluster,`);
}

/** With no row, the variables become null. */
export async function setFromQuery(names: readonly Name[], sql: string, context: Context): Promise<SqlResult> {
  const targets = declared(names, context);
  const { length } = await context.describe(sql);
  if (length !== targets.length)
    throw invalidInput(`The query gives ${length} columns for ${targets.length} variables`);
  const items = targets.map(([, { type }], at) => literalOf(`c${at}`, type));
  const query = await context.resolver.prepare(
    `SELECT ${items.join(', ')} FROM (${sql}) AS v(${targets.map((_, at) => `c${at}`).join(', ')}) LIMIT 2`,
  );
  let row: unknown[] | undefined;
  for await (const { data } of (await context.state.engine()).run(query, context.call)) {
    if (data.length > (row ? 0 : 1)) throw invalidInput('The query for variables gives more than one row');
    if (data.length === 1) row = data.children.map((column) => toValues(column)[0]);
  }
  const sqlOf = (at: number, type: SqlType): string =>
    (row?.[at] as string | undefined) ?? `CAST(NULL AS ${renderType(type)})`;
  store(
    targets.map(([key, variable], at) => [key, { ...variable, value: sqlOf(at, variable.type) }]),
    context,
  );
  return noRows();
}

function literalOf(sql: string, type: SqlType): string {
  return `${LITERAL_CALL}(CAST((${sql}) AS ${renderType(type)}))`;
}

function keysOf(names: readonly Name[]): string[] {
  const keys = names.map((name) => {
    const key = variableKey(name);
    if (key === undefined)
      throw invalidInput(
        `${name.join('.')} cannot name a variable. Only session or system.session can come before its name`,
      );
    return key;
  });
  if (new Set(keys).size < keys.length) throw invalidInput('A variable is named twice');
  return keys;
}

function declared(names: readonly Name[], { state }: Context): [string, Variable][] {
  return keysOf(names).map((key) => {
    const variable = state.variables.get(key);
    if (variable === undefined) throw invalidInput(`There is no variable ${key}. DECLARE makes one`);
    return [key, variable];
  });
}

const MOST_VARIABLES = 10_000;

/** All or none. Together the values are held to the length of one statement, since a query may name them all. */
function store(changed: readonly (readonly [string, Variable])[], { state }: Context): void {
  const all = new Map([...state.variables, ...changed]);
  if (all.size > MOST_VARIABLES) throw invalidInput(`A session can have ${MOST_VARIABLES} variables at most`);
  let length = 0;
  for (const { value } of all.values()) length += value.length;
  if (length > MAX_SQL_LENGTH)
    throw invalidInput(`Written as SQL, a session's variables can have ${MAX_SQL_LENGTH} characters at most`);
  for (const [key, variable] of changed) state.variables.set(key, variable);
}
