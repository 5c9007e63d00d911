// DELETE, UPDATE and MERGE all become one query, whose rows say what happens to which row of the table.
import { invalidInput } from '@pennon/core/adapter';
import { answersTo, matchName, qualifierOf, type WholeNames } from '../plan/qualifiers.js';
import type { Name } from '../syntax/ast.js';
import { checkLength } from '../syntax/cursor.js';
import { quoteName, renderName, renderType } from '../syntax/render.js';
import type { MergeClause, StatementOf } from '../syntax/statement.js';
import { type SqlField, sameName, structOf } from '../types/sql-type.js';
import { type Context, hasField } from './context.js';
import type { Offer } from './evolve.js';
import { INSPECT_INSERT } from './inspect.js';
import { type Setting, settingsByField } from './settings-by-field.js';

export type Change = StatementOf<'delete' | 'update' | 'merge'>;

interface ChangeQuery {
  /** Its columns are the row's address, the number of the clause that applies or null, and then `columns`. */
  readonly sql: string;
  readonly wholeNames: WholeNames;
  readonly columns: readonly SqlField[];
  readonly clauses: readonly { readonly action: MergeClause['action']; readonly columns: readonly SqlField[] }[];
  /** Whether a row may come twice, which is an error. */
  readonly mayRepeat: boolean;
}

/** The clauses that look at the same rows. */
interface Branch {
  readonly from: string;
  readonly clauses: readonly MergeClause[];
}

interface Layout {
  readonly prefix: string;
  readonly branches: readonly Branch[];
  readonly mayRepeat: boolean;
}

const COLUMN_NAME = /^(?!\d)(?:(?:`[^`]*`|[\p{L}\p{N}_]+)(?:\.|$))+$/u;
/** Handles, since the table and the source may answer to the same names. */
const [TARGET, SOURCE] = ['__pennon_target', '__pennon_source'];

export async function changeQueryOf(
  statement: Change,
  columns: readonly SqlField[],
  context: Context,
): Promise<ChangeQuery> {
  const wholeNames = wholeNamesOf(statement, context);
  const layout = layOut(statement, context);
  const { prefix, branches, mayRepeat } = layout;
  const rules = { owner: statement.table.join('.'), evolves: statement.kind === 'merge' && statement.evolves };
  const values = new Map<MergeClause, Map<SqlField, string>>();
  for (const [clause, settings] of await settingsOf(statement, layout, columns, context, rules.evolves))
    values.set(clause, settingsByField(columns, settings, clause.action === 'insert' ? undefined : TARGET, rules));
  const all = [...values.keys()];
  const numbers = new Map(all.map((clause, number) => [clause, number]));
  const touched = new Set([...values.values()].flatMap((own) => [...own.keys()]));
  const changed = columns.filter((column) => touched.has(column));
  // Each clause has an arm for each changed column.
  checkLength(all.length * changed.length * ' WHEN x THEN y'.length);
  const selects = branches.map(({ from, clauses }) => {
    const choose = (value: (clause: MergeClause) => string): string =>
      clauses[0].condition === undefined
        ? value(clauses[0])
        : `CASE ${clauses.map((clause) => `WHEN ${context.textOf(clause.condition) || 'true'} THEN ${value(clause)}`).join(' ')} END`;
    const items = [
      clauses[0].when === 'notMatched' ? 'CAST(NULL AS BIGINT)' : `${TARGET}._rowaddr`,
      choose((clause) => String(numbers.get(clause))),
      ...changed.map((column) =>
        choose((clause) => values.get(clause)?.get(column) ?? `CAST(NULL AS ${renderType(column.type)})`),
      ),
    ];
    return `SELECT ${items.map((item, at) => `${item} AS __change_${at}`).join(', ')} FROM ${from}`;
  });
  const clauses = all.map((clause) => ({
    action: clause.action,
    columns: changed.filter((column) => values.get(clause)?.has(column)),
  }));
  return { sql: `${prefix} ${selects.join(' UNION ALL ')}`, wholeNames, columns: changed, clauses, mayRepeat };
}

/** What each clause sets. Where the table may grow, `*` is all the source's columns rather than all the table's. */
async function settingsOf(
  statement: Change,
  { prefix, branches }: Layout,
  columns: readonly SqlField[],
  context: Context,
  evolves: boolean,
): Promise<Map<MergeClause, Setting[]>> {
  const wholeNames = wholeNamesOf(statement, context);
  const target = qualifierOf(TARGET, wholeNames);
  const targetColumns = columns.map(({ name }) => ({ name, qualifier: target }));
  // An unknown column loses its qualifier too, so that the error names the column.
  const pathOf = (column: Name): Name =>
    column.length === 1
      ? column
      : column.slice(matchName(column, targetColumns)?.at ?? (answersTo(target, column.slice(0, -1)) ? -1 : 0));
  const starred = evolves ? await context.describe(`${prefix} TABLE __merge_source`, wholeNames) : columns;
  const settingsFor = async (clause: MergeClause, from: string): Promise<Setting[]> => {
    const given =
      clause.assignments === 'all'
        ? starred.map(({ name }) => ({ path: [name], sql: `${SOURCE}.${quoteName(name)}` }))
        : clause.assignments.map(({ column, value }) => ({
            path: pathOf(column),
            sql: /^default$/i.test(context.textOf(value)) ? 'NULL' : context.textOf(value),
          }));
    if (given.length === 0) return [];
    const select = `SELECT ${given.map(({ sql }) => `(${sql})`).join(', ')}`;
    const described = await context.describe(`${prefix} ${select} FROM ${from}`, wholeNames);
    const { isLiteral } = await context.inspect(INSPECT_INSERT, select, { columnCount: given.length });
    return given.map((setting, at) => ({ ...setting, type: described[at].type, isLiteral: isLiteral[at] }));
  };
  const settings = new Map<MergeClause, Setting[]>();
  for (const { from, clauses } of branches)
    for (const clause of clauses) settings.set(clause, await settingsFor(clause, from));
  return settings;
}

/** As in Spark, only a column that is assigned as it stands widens one of the table's. Any value may be a new one. */
export async function offersOf(statement: Change, columns: readonly SqlField[], context: Context): Promise<Offer[]> {
  const settings = [
    ...(await settingsOf(statement, layOut(statement, context), columns, context, true)).values(),
  ].flat();
  return settings.flatMap(({ path, sql, type, isLiteral }) => {
    if (hasField(columns, path) && !COLUMN_NAME.test(sql)) return [];
    const [name, ...members] = path;
    return {
      name,
      isLiteral,
      type: members.reduceRight((inner, member) => structOf([{ name: member, type: inner }]), type),
    };
  });
}

function wholeNamesOf(statement: Change, { resolver }: Context): WholeNames {
  const isCommon = (name: Name): boolean =>
    name.length === 1 && (statement.prefix?.names.some((each) => sameName(each, name[0])) ?? false);
  const wholeName = (name: Name): Name => (isCommon(name) ? name : resolver.wholeName(name));
  const { table, alias } = statement;
  if (isCommon(table)) throw invalidInput(`'${table[0]}' is defined by WITH, and this statement needs a table`);
  const names = new Map([[TARGET, alias === undefined ? wholeName(table) : [alias]]]);
  if (statement.kind !== 'merge') return names;
  const { relation } = statement.source;
  if (relation.alias) return names.set(SOURCE, [relation.alias.name]);
  return names.set(SOURCE, relation.kind === 'table' ? wholeName(relation.name) : [SOURCE]);
}

function layOut(statement: Change, context: Context): Layout {
  const prefix = context.textOf(statement.prefix);
  const target = `${renderName(statement.table)} AS ${TARGET}`;
  if (statement.kind !== 'merge') {
    const assignments = statement.kind === 'update' ? statement.assignments : [];
    const from = statement.where ? `${target} WHERE ${context.textOf(statement.where)}` : target;
    return {
      prefix,
      branches: [{ from, clauses: [{ when: 'matched', action: statement.kind, assignments }] }],
      mayRepeat: false,
    };
  }
  const [source, on] = [`__merge_source AS ${SOURCE}`, `ON ${context.textOf(statement.on)}`];
  const of = (when: MergeClause['when']): MergeClause[] => statement.clauses.filter((clause) => clause.when === when);
  // As in Spark, a row may match several times only where all that can happen to it is deletion.
  const mayRepeat = of('matched').some(({ action, condition }) => action !== 'delete' || condition !== undefined);
  const branches = [
    { from: `${target} ${mayRepeat ? '' : 'LEFT SEMI'} JOIN ${source} ${on}`, clauses: of('matched') },
    { from: `${source} LEFT ANTI JOIN ${target} ${on}`, clauses: of('notMatched') },
    { from: `${target} LEFT ANTI JOIN ${source} ${on}`, clauses: of('notMatchedBySource') },
  ];
  return {
    prefix: `${prefix ? `${prefix},` : 'WITH'} __merge_source AS (SELECT * FROM ${context.textOf(statement.source)})`,
    branches: branches.filter(({ clauses }) => clauses.length > 0),
    mayRepeat,
  };
}
