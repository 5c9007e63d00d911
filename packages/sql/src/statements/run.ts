import { throwIfAborted } from '@pennon/core/adapter';
import { rewordedError } from '@pennon/core/internal';
import { Resolver } from '../plan/resolver.js';
import type { SessionState } from '../plan/state.js';
import type { StatementCall } from '../plan/statement-tables.js';
import type { SqlResult } from '../result/result.js';
import type { Statement, StatementKind } from '../syntax/statement.js';
import { ALTER } from './alter.js';
import { CHANGE } from './change.js';
import { Context, type Handlers } from './context.js';
import { DESCRIBE } from './describe.js';
import { DIRECTORY } from './directory.js';
import { DYNAMIC } from './dynamic.js';
import { INDICES } from './indices.js';
import { INSERT } from './insert.js';
import { NAMESPACES } from './namespaces.js';
import { QUERIES } from './queries.js';
import { REFS } from './refs.js';
import { REPAIR } from './repair.js';
import { ROUTINES } from './routines.js';
import { SESSION_STATE } from './session-state.js';
import { TABLES } from './tables.js';
import { UPKEEP } from './upkeep.js';
import { VARIABLES } from './variables.js';
import { DESCRIBE_VERSIONS, VERSIONS } from './versions.js';
import { vocabularyFor } from './wording.js';

const HANDLERS: Handlers<StatementKind> = {
  ...QUERIES,
  ...NAMESPACES,
  ...DESCRIBE,
  ...TABLES,
  ...ALTER,
  ...INSERT,
  ...DIRECTORY,
  ...CHANGE,
  ...UPKEEP,
  ...REPAIR,
  ...INDICES,
  ...SESSION_STATE,
  ...REFS,
  ...VERSIONS,
  ...DESCRIBE_VERSIONS,
  ...VARIABLES,
  ...ROUTINES,
  ...DYNAMIC,
};

/** These write what they have read, so they must not read a table as it was a while ago. */
const WRITERS = { ...TABLES, ...ALTER, ...INSERT, ...CHANGE, ...UPKEEP, ...REPAIR, ...INDICES, ...REFS, ...VERSIONS };

/** `script` is the text that the statement was parsed from. */
export async function runStatement(
  statement: Statement,
  script: string,
  state: SessionState,
  call: StatementCall,
): Promise<SqlResult> {
  throwIfAborted(call.signal);
  if (statement.kind in WRITERS || statement.kind === 'refresh') state.catalogs.refresh();
  const handler = HANDLERS[statement.kind] as (statement: Statement, context: Context) => Promise<SqlResult>;
  const context = new Context(state, call, new Resolver(state, call), script);
  const reword = (error: unknown): unknown =>
    rewordedError(error, vocabularyFor(statement.kind), context.textOf(statement));
  try {
    return (await handler(statement, context)).failingWith(reword);
  } catch (error) {
    throw reword(error);
  }
}
