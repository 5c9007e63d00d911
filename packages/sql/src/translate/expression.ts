import { invalidInput } from '@pennon/core/adapter';
import { type Call, type Case, conjunctsOf, type Expr, type Literal, type Subquery, walk } from '../syntax/ast.js';
import { MAX_SQL_LENGTH, notAllowed, notSupported } from '../syntax/cursor.js';
import { spend } from '../syntax/effort.js';
import { BOOLEAN, isDatetime, typeText } from '../types/sql-type.js';
import { isAggregate, translateAggregate } from './aggregate.js';
import { FUNCTIONS } from './functions/all.js';
import { compare } from './functions/compare.js';
import { isGenerator } from './generators.js';
import { argumentsOf } from './named-arguments.js';
import { translateSubquery } from './query.js';
import { asRows, type Column, expandStar, findColumn, type Scope, unknownColumn } from './scope.js';
import { INTERNAL_FORMS, SCOPED_FORMS } from './scoped-forms.js';
import { SPECIAL_FORMS } from './special-forms.js';
import { cast, datetimeLiteral } from './typed/cast.js';
import { commonType, condition, unify, wrongType } from './typed/coerce.js';
import { memberOf } from './typed/member.js';
import { constant, fieldSql, isVolatile, nullOf, type Typed, typed } from './typed/typed.js';
import { variableValue } from './variables.js';

/** Functions that need no parentheses, unless a column has the name. */
const BARE_FUNCTIONS = ['current_date', 'current_timestamp', 'current_time', 'current_user', 'session_user', 'user'];
const LONGEST_TRANSLATION = 4 * MAX_SQL_LENGTH;

export function translate(expr: Expr, scope: Scope): Typed {
  const value = scope.groupKeyOf?.(expr) ?? translateNode(expr, scope);
  spend(1 + (value.sql.length >> 9));
  if (value.sql.length > LONGEST_TRANSLATION)
    throw invalidInput('The query is too large once its aliases are expanded');
  const sorted = scope.sortedKeys?.get(value.sql);
  return sorted === undefined ? value : { ...value, sql: sorted };
}

function translateNode(expr: Expr, scope: Scope): Typed {
  switch (expr.kind) {
    case 'literal':
      return translateLiteral(expr, scope);
    case 'column': {
      const found = findColumn(expr.parts, scope);
      if (found !== undefined) return found;
      const name = expr.parts.join('.').toLowerCase();
      const bare = name === 'grouping__id' ? 'grouping_id' : BARE_FUNCTIONS.find((each) => each === name);
      if (bare) return translateCall({ ...expr, kind: 'call', name: bare, args: [] }, scope);
      const variable = variableValue(expr.parts, scope);
      if (variable !== undefined) return variable;
      if (name === 'default') throw notAllowed("There is no column 'default', and DEFAULT as a value here");
      throw unknownColumn(expr.parts, scope);
    }
    case 'position': {
      const column = scope.columns.filter(({ hidden }) => !hidden)[expr.place - 1];
      if (column === undefined) throw invalidInput(`The position ${expr.place} is not among the columns`);
      return column;
    }
    case 'call':
      return scope.keyLike?.(expr, scope) ?? translateCall(expr, scope);
    case 'cast':
      return { ...cast(translate(expr.operand, scope), expr.type, scope.translation, expr.safe), isWritten: false };
    case 'field':
      return memberOf(translate(expr.operand, scope), expr.name);
    case 'case':
      return translateCase(expr, scope);
    case 'subquery':
      return liftedSubquery(expr, scope, false);
    case 'named':
      throw invalidInput(`The named argument '${expr.name}' is not supported here`);
    default:
      throw invalidInput(`A ${expr.kind} cannot be used here`);
  }
}

function translateLiteral({ type, value }: Literal, { translation }: Scope): Typed {
  if (value === null) return nullOf(type);
  if (type.kind === 'binary') return { sql: `unhex('${value}')`, type };
  if (!isDatetime(type)) return { ...constant(value, type), isWritten: true };
  const read = datetimeLiteral(value, type, translation);
  if (read === undefined) throw invalidInput(`'${value}' is not a valid ${typeText(type)}`);
  return read;
}

/** A star among the arguments stands for its columns. */
export function translateArguments(args: readonly Expr[], scope: Scope): Typed[] {
  return args.flatMap((arg): (Typed | Column)[] =>
    arg.kind === 'star' ? expandStar(arg, scope) : [translate(arg, scope)],
  );
}

export function isBuiltIn(name: string): boolean {
  const tables = [FUNCTIONS, SPECIAL_FORMS, SCOPED_FORMS, INTERNAL_FORMS];
  return (
    isAggregate(name) || isGenerator(name) || name === 'range' || tables.some((table) => Object.hasOwn(table, name))
  );
}

function translateCall(call: Call, scope: Scope): Typed {
  const { name } = call;
  if (isAggregate(name)) return translateAggregate(call, scope);
  if (isGenerator(name))
    throw invalidInput(`${name} makes rows, so it must be a whole item of SELECT, or follow FROM or LATERAL VIEW`);
  const form = [SPECIAL_FORMS, SCOPED_FORMS, INTERNAL_FORMS].find((forms) => Object.hasOwn(forms, name))?.[name];
  if (!form && !Object.hasOwn(FUNCTIONS, name)) throw notSupported(`The function ${name}`);
  if (call.over || call.distinct || call.filter || call.withinGroup || call.ignoreNulls)
    throw invalidInput(`${name} is not an aggregate or a window function`);
  return form
    ? form(call, scope)
    : FUNCTIONS[name](translateArguments(argumentsOf(call), scope), scope.translation, name);
}

function translateCase({ operand, branches, otherwise }: Case, scope: Scope): Typed {
  const { translation } = scope;
  const subject = operand && translate(operand, scope);
  const tests = branches.map(({ when }) => {
    const test = translate(when, scope);
    if (!subject && test.type.kind === 'void') throw wrongType(test, 'boolean', 'WHEN');
    return subject ? compare('=', subject, test, translation).sql : condition(test, 'WHEN');
  });
  const results = unify(
    [...branches.map(({ result }) => result), ...(otherwise ? [otherwise] : [])].map((result) =>
      translate(result, scope),
    ),
    'CASE',
    translation,
  );
  const arms = tests.map((test, at) => `WHEN ${test} THEN ${results[at].sql}`);
  return {
    sql: `(CASE ${arms.join(' ')}${otherwise ? ` ELSE ${results[tests.length].sql}` : ''} END)`,
    type: results[0].type,
  };
}

function liftedSubquery(node: Subquery, scope: Scope, isFilter: boolean): Typed {
  const inPlace = (): Typed => translateSubqueryUse(node, { ...scope, lift: undefined }, isFilter);
  return scope.lift ? scope.lift(node, inPlace) : inPlace();
}

/** With `isFilter`, false and null need not be told apart. */
function translateSubqueryUse({ use, query, operand }: Subquery, scope: Scope, isFilter: boolean): Typed {
  const { translation } = scope;
  const { sql, fields } = translateSubquery(query, scope);
  if (use === 'exists') return { sql: `(EXISTS (${sql}))`, type: BOOLEAN };
  const subject = operand && translate(operand, scope);
  const isRow = subject?.type.kind === 'struct' && fields.length > 1;
  const keys = isRow
    ? subject.type.fields.map(({ type }, at) => ({ sql: fieldSql(subject.sql, at), type }))
    : subject
      ? [subject]
      : [];
  if (fields.length !== Math.max(1, keys.length))
    throw invalidInput(`This subquery must give ${Math.max(1, keys.length)} column(s), but gives ${fields.length}`);
  if (use === 'scalar') return { sql: `(${sql})`, type: fields[0].type };
  const { from, columns } = asRows(`(${sql})`, fields, translation);
  const types = keys.map(({ type }, at) => commonType([type, fields[at].type], 'IN'));
  const [left, right] = [keys, columns].map((values) =>
    values.map((value, at) => cast(value, types[at], translation).sql),
  );
  if (!isRow) return { sql: `(${left[0]} IN (SELECT ${right[0]} FROM ${from}))`, type: BOOLEAN };
  // DuckDB's own IN over several columns is null wherever any of them is.
  const equal = left.map((key, at) => `${key} = ${right[at]}`).join(' AND ');
  const found = `(EXISTS (SELECT 1 FROM ${from} WHERE ${equal}))`;
  return typed(
    isFilter
      ? found
      : `CASE WHEN ${found} THEN true WHEN EXISTS (SELECT 1 FROM ${from} WHERE (${equal}) IS NULL) THEN NULL ELSE false END`,
    BOOLEAN,
  );
}

/** The condition of WHERE or ON, less what the scans have applied. Undefined if nothing is left. */
export function translateFilter(filter: Expr | undefined, scope: Scope, clause: string): string | undefined {
  const conjuncts = conjunctsOf(filter);
  const kept: string[] = [];
  for (const conjunct of conjuncts) {
    const value = conjunct.kind === 'subquery' ? liftedSubquery(conjunct, scope, true) : translate(conjunct, scope);
    if (conjuncts.length === 1 && value.type.kind === 'void') throw wrongType(value, 'boolean', clause);
    const sql = condition(
      conjuncts.length > 1 && value.type.kind === 'string' ? cast(value, BOOLEAN, scope.translation) : value,
      clause,
    );
    if (scope.translation.applied.has(conjunct)) continue;
    // DuckDB reorders conditions, and does not know that a kernel may refuse what an earlier one rules out.
    const guards =
      sql.includes('spark_') && !isJoinKey(conjunct)
        ? kept.filter((earlier) => !/SELECT|^\(CASE/.test(earlier) && !isVolatile(earlier))
        : [];
    spend(guards.length);
    kept.push(guards.length === 0 ? sql : `(CASE WHEN ${guards.join(' AND ')} THEN ${sql} END)`);
  }
  return kept.join(' AND ') || undefined;
}

function isJoinKey(conjunct: Expr): boolean {
  const namesColumn = (side: Expr): boolean => {
    let found = false;
    walk([side], (node) => {
      found ||= node.kind === 'column';
    });
    return found;
  };
  return conjunct.kind === 'call' && ['=', '<=>'].includes(conjunct.name) && conjunct.args.every(namesColumn);
}
