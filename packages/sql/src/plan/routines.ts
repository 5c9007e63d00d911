// Temporary SQL functions. Each call is replaced by the function's body, as each view is by its query.

import { invalidInput } from '@pennon/core/adapter';
import type { TextWork } from '../sandbox/text-work.js';
import { placesOfArguments } from '../syntax/arguments.js';
import { type Call, type Node, type Span, walk } from '../syntax/ast.js';
import { MAX_SQL_LENGTH } from '../syntax/cursor.js';
import { type QueryText, treeOf } from '../syntax/query-text.js';
import { type Edit, quoteName, quoteString, renderType } from '../syntax/render.js';
import type { SqlField, SqlType } from '../types/sql-type.js';
import type { Place } from './names.js';

/** Functions of the embedded engine's that only generated SQL calls. The second gives a value as SQL. */
export const ROUTINE_CALL = '__pennon_call';
export const LITERAL_CALL = '__pennon_literal';
const MOST_CALLS = 2000;
export const MOST_PARAMETERS = 256;

export interface Routine {
  readonly name: string;
  readonly parameters: readonly (SqlField & { readonly fallback?: string })[];
  readonly isTable: boolean;
  /** For a table, a struct. Absent where it is the body's own. */
  readonly returns?: SqlType;
  /** An expression or a query. */
  readonly body: string;
  /** Its tables are looked for where the session was when it was made. */
  readonly place: Place;
}

interface RoutineCall extends Span {
  readonly name: string;
  readonly args: readonly (Span & { readonly name?: string })[];
  /** Set after FROM. */
  readonly table?: { readonly hasAlias: boolean };
}

function tooManyCalls(): Error {
  return invalidInput(
    `A query can call temporary functions ${MOST_CALLS} times at most, counting the calls within them`,
  );
}

export const FIND_ROUTINE_CALLS = {
  name: 'findRoutineCalls',
  run({ text, names }: { text: QueryText; names: ReadonlySet<string> }): RoutineCall[] {
    const [calls, tables] = [[] as RoutineCall[], new Map<Node, RoutineCall['table']>()];
    walk([treeOf(text)], (node) => {
      if (node.kind === 'function') tables.set(node.call, { hasAlias: node.alias !== undefined });
      if (node.kind === 'call' && names.has(node.name)) calls.push({ ...callOf(node), table: tables.get(node) });
      if (calls.length > MOST_CALLS) throw tooManyCalls();
    });
    return calls;
  },
};

function callOf({ name, start, end, args, distinct, filter, over, withinGroup, ignoreNulls }: Call): RoutineCall {
  if (distinct || filter || over || withinGroup || ignoreNulls)
    throw invalidInput(`${name} is not an aggregate or a window function`);
  if (args.length > MOST_PARAMETERS) throw invalidInput(`${name} is given too many arguments`);
  const spans = args.map((arg) => {
    const value = arg.kind === 'named' ? arg.operand : arg;
    return { start: value.start, end: value.end, name: arg.kind === 'named' ? arg.name : undefined };
  });
  return { name, start, end, args: spans };
}

/** Resolves the names in a query that is part of the last of `callers`. */
type Expand = (sql: string, within: { callers: readonly Routine[]; place: Place }) => Promise<QueryText>;

/** Serves one query, with its views and functions. */
export class Inliner {
  #calls = 0;

  constructor(
    private readonly session: { readonly routines: ReadonlyMap<string, Routine>; readonly textWork: TextWork },
    private readonly signal: AbortSignal | undefined,
  ) {}

  /** A mention sees to the calls in its own arguments. */
  async edits(
    text: QueryText,
    mentions: readonly Span[],
    callers: readonly Routine[],
    expand: Expand,
  ): Promise<Edit[]> {
    const { routines, textWork } = this.session;
    if (routines.size === 0) return [];
    const [edits, yielder] = [[] as Edit[], textWork.yielder(this.signal)];
    let { length } = text.sql;
    for (const call of await textWork.run(
      FIND_ROUTINE_CALLS,
      { text, names: new Set(routines.keys()) },
      length,
      this.signal,
    )) {
      await yielder.step();
      if (mentions.some(({ start, end }) => start <= call.start && call.end <= end)) continue;
      const routine = routines.get(call.name) as Routine;
      if (callers.includes(routine)) throw invalidInput(`The function ${call.name} calls itself`);
      if (++this.#calls > MOST_CALLS) throw tooManyCalls();
      const within = { callers: [...callers, routine], place: routine.place };
      for (const edit of await editsForCall(call, routine, async (sql) => (await expand(sql, within)).sql)) {
        edits.push(edit);
        length += edit.text.length;
      }
      if (length > MAX_SQL_LENGTH)
        throw invalidInput(`With its functions, the query has more than ${MAX_SQL_LENGTH} characters`);
    }
    return edits;
  }
}

/** The arguments stay where they are, since they may have edits of their own. */
async function editsForCall(
  call: RoutineCall,
  routine: Routine,
  expand: (sql: string) => Promise<string>,
): Promise<Edit[]> {
  const { name, parameters, isTable, body } = routine;
  if (isTable !== Boolean(call.table))
    throw invalidInput(
      isTable ? `${name} gives a table, so it must follow FROM` : `${name} gives a value, and not a table`,
    );
  const expression = async (sql: string): Promise<string> => (await expand(`SELECT (${sql})`)).slice('SELECT '.length);
  const places = placesOfArguments(
    call.args.map((arg) => arg.name),
    parameters.map((each) => each.name),
    name,
  );
  const closings = parameters.map((each) => `) AS ${renderType(each.type)}) AS ${quoteName(each.name)}`);

  let defaults = '';
  for (const [at, parameter] of parameters.entries()) {
    if (places[at] !== undefined) continue;
    if (parameter.fallback === undefined) throw invalidInput(`${name} needs the argument '${parameter.name}'`);
    defaults += `, CAST((${await expression(parameter.fallback)}${closings[at]}`;
  }
  const [head, tail] = isTable
    ? aroundTable(routine, await expand(body), call)
    : aroundValue(routine, await expression(body));
  const gaps = [head, ...call.args.map((_, at) => closings[places.indexOf(at)])];
  return gaps.map((text, at) => ({
    start: call.args[at - 1]?.end ?? call.start,
    end: call.args[at]?.start ?? call.end,
    text: text + (at < call.args.length ? ', CAST((' : defaults + tail),
  }));
}

function aroundValue({ name, returns }: Routine, body: string): [string, string] {
  return [` ${ROUTINE_CALL}(${quoteString(name)}, ${returns ? `CAST(${body} AS ${renderType(returns)})` : body}`, ')'];
}

/** The arguments are one row, which the body is joined to. */
function aroundTable({ name, returns }: Routine, body: string, { table }: RoutineCall): [string, string] {
  const fields = returns?.kind === 'struct' ? returns.fields : undefined;
  const items = fields?.map(
    (field, at) => `CAST(__rows.c${at} AS ${renderType(field.type)}) AS ${quoteName(field.name)}`,
  );
  const rows = `LATERAL (${body}) AS __rows${fields ? `(${fields.map((_, at) => `c${at}`).join(', ')})` : ''}`;
  return [
    ` (SELECT ${items?.join(', ') ?? '__rows.*'} FROM (SELECT 1 AS __row`,
    `) AS ${quoteName(name)}, ${rows})${table?.hasAlias ? '' : ` AS ${quoteName(name)}`} `,
  ];
}
