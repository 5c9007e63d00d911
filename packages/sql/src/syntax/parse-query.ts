import type { Call, CommonTable, Expr, QueryBody, QueryNode, Relation, Select, SelectItem, Span } from './ast.js';
import { Cursor, notSupported } from './cursor.js';
import { parseExpression, parseExpressions } from './parse-expression.js';
import { parsePipe } from './parse-pipe.js';
import { parseCall, parseSortKeys, parseWindow } from './parse-primary.js';
import { parseFrom, parseJoins, parseValues, seesAlias } from './parse-relation.js';

const QUERY_STARTS = ['SELECT', 'WITH', 'VALUES', 'TABLE', 'FROM'];
const AFTER_QUERY = [')', 'UNION', 'INTERSECT', 'EXCEPT', 'MINUS', 'ORDER', 'LIMIT', 'OFFSET', '|>'];
const MAX_GROUPING_SETS = 4096;
const MAX_SET_INPUTS = 1000;

/** Whether a query starts `ahead`, as opposed to an expression or a join that only begins with a subquery. */
export function seesQuery(cursor: Cursor, ahead: number): boolean {
  let opened = 0;
  while (cursor.peek(ahead + opened).key === '(') opened++;
  const [first, second] = [cursor.peek(ahead + opened), cursor.peek(ahead + opened + 1)];
  if (!QUERY_STARTS.includes(first.key) || [',', ')', '.', '=>'].includes(second.key)) return false;
  for (let at = ahead + opened, depth = opened; opened > 0 && cursor.peek(at).type !== 'end'; at++) {
    const { key } = cursor.peek(at);
    depth += Number(key === '(') - Number(key === ')');
    if (depth >= opened) continue;
    if (!AFTER_QUERY.includes(cursor.peek(at + 1).key)) return false;
    opened--;
  }
  return true;
}

export function parseCommonTables(cursor: Cursor): Pick<QueryNode, 'commonTables' | 'recursive'> {
  if (!cursor.accept('WITH')) return { commonTables: [], recursive: false };
  const recursive = cursor.peek(1).key !== 'AS' && cursor.accept('RECURSIVE');
  const commonTables = cursor.list((): CommonTable => {
    const name = cursor.identifier();
    const columns = cursor.sees('(') && !seesQuery(cursor, 1) ? cursor.identifiers() : [];
    const mostRecursions = recursive && cursor.accept('MAX RECURSION LEVEL') ? cursor.integer() : undefined;
    cursor.accept('AS');
    return { name, columns, mostRecursions, query: cursor.inParentheses(() => parseQuery(cursor)) };
  });
  return { commonTables, recursive };
}

export function parseQuery(cursor: Cursor, start: number = cursor.start, head = parseCommonTables(cursor)): QueryNode {
  const body = parseSetOperations(cursor, ['UNION', 'EXCEPT', 'MINUS'], () =>
    parseSetOperations(cursor, ['INTERSECT'], () => parseTerm(cursor)),
  );
  const { windows, ...ordering } = parseOrdering(cursor);
  const withWindows = body.kind === 'select' ? { ...body, windows: [...body.windows, ...windows] } : body;
  const query: QueryNode = {
    kind: 'query',
    commonTables: [],
    recursive: false,
    body: withWindows,
    ...ordering,
    ...cursor.since(start),
  };
  const piped = cursor.sees('|>') ? cursor.nested(() => parsePipe(cursor, query)) : query;
  return { ...piped, ...head, ...cursor.since(start) };
}

export function parseOrdering(
  cursor: Cursor,
): Pick<QueryNode, 'orderBy' | 'limit' | 'isUnlimited' | 'offset'> & Pick<Select, 'windows'> {
  // The embedded engine has one partition, so sorting each is sorting all.
  let orderBy = cursor.accept('ORDER BY', 'CLUSTER BY') ? parseSortKeys(cursor) : [];
  if (cursor.accept('DISTRIBUTE BY')) parseExpressions(cursor);
  if (cursor.accept('SORT BY')) orderBy = parseSortKeys(cursor);
  const windows = parseWindows(cursor);
  const isUnlimited = cursor.accept('LIMIT ALL');
  const limit = !isUnlimited && cursor.accept('LIMIT') ? parseExpression(cursor) : undefined;
  const offset = cursor.accept('OFFSET') ? parseExpression(cursor) : undefined;
  return { orderBy, windows, limit, isUnlimited, offset };
}

export function parseSetOperations(
  cursor: Cursor,
  keywords: string[],
  parseInput: () => QueryBody,
  first: QueryBody = parseInput(),
): QueryBody {
  let left = first;
  if (!cursor.sees(...keywords)) return left;
  return cursor.nested(() => {
    for (let keyword = cursor.take(...keywords); keyword; keyword = cursor.take(...keywords)) {
      const operator = keyword === 'UNION' ? 'union' : keyword === 'INTERSECT' ? 'intersect' : 'except';
      const all = cursor.take('ALL', 'DISTINCT') === 'ALL';
      const earlier = left.kind === 'set' && left.operator === operator && left.all === all ? left.inputs : [left];
      if (earlier.length === 1) cursor.deepen();
      if (earlier.length === MAX_SET_INPUTS)
        throw cursor.error(`a ${keyword} can have at most ${MAX_SET_INPUTS} inputs`);
      left = { kind: 'set', operator, all, inputs: [...earlier, parseInput()] };
    }
    return left;
  });
}

function selectAll(from: Relation, span: Span): Select {
  const expr: Expr = { kind: 'star', qualifier: [], except: [], ...span };
  return { kind: 'select', hints: [], distinct: false, items: [{ expr, aliases: [] }], from, windows: [] };
}

export function parseTerm(cursor: Cursor): QueryBody {
  const { start } = cursor;
  if (cursor.sees('(')) return cursor.inParentheses(() => parseQuery(cursor));
  if (cursor.sees('VALUES')) return selectAll(parseValues(cursor), { start, end: start });
  if (cursor.accept('TABLE')) {
    const table: Relation = {
      kind: 'table',
      name: cursor.name(),
      options: new Map(),
      bare: true,
      ...cursor.since(start),
    };
    return selectAll(table, { start, end: start });
  }
  const leading = cursor.accept('FROM') ? parseFrom(cursor) : undefined;
  if (leading !== undefined && cursor.sees('INSERT')) throw notSupported('An INSERT after FROM');
  if (leading !== undefined && !cursor.sees('SELECT')) return selectAll(leading, { start, end: start });
  cursor.expect('SELECT');
  const list = parseSelectList(cursor);
  const input = leading ?? (cursor.accept('FROM') ? parseFrom(cursor) : undefined);
  const from = input && cursor.sees('LATERAL VIEW') ? cursor.nested(() => parseJoins(cursor, input)) : input;
  const where = cursor.accept('WHERE') ? parseExpression(cursor) : undefined;
  const groupBy = cursor.accept('GROUP BY') ? parseGroupBy(cursor) : undefined;
  const having = cursor.accept('HAVING') ? parseExpression(cursor) : undefined;
  if (leading !== undefined && cursor.sees('SELECT')) throw notSupported('More than one SELECT after one FROM');
  return { kind: 'select', ...list, from, where, groupBy, having, windows: parseWindows(cursor) };
}

/** What follows SELECT. */
export function parseSelectList(cursor: Cursor): Pick<Select, 'hints' | 'distinct' | 'items'> {
  const hints = cursor.peek().type === 'hint' ? parseHints(cursor.next().text) : [];
  if (cursor.sees('TRANSFORM (') && seesScript(cursor)) throw notSupported('SELECT TRANSFORM with a script');
  const distinct = !cursor.sees('ALL ,', 'ALL FROM', 'ALL AS') && cursor.take('DISTINCT', 'ALL') === 'DISTINCT';
  return { hints, distinct, items: cursor.list(() => parseSelectItem(cursor)) };
}

function seesScript(cursor: Cursor): boolean {
  let ahead = 2;
  for (let depth = 1; depth > 0 && cursor.peek(ahead).type !== 'end'; ahead++)
    depth += Number(cursor.peek(ahead).key === '(') - Number(cursor.peek(ahead).key === ')');
  return ['USING', 'ROW', 'RECORDWRITER'].includes(cursor.peek(ahead).key);
}

function parseHints(text: string): Call[] {
  const cursor = new Cursor(text);
  const hints: Call[] = [];
  while (cursor.peek().type !== 'end') {
    if (cursor.peek(1).key === '(' && cursor.seesName()) hints.push(parseCall(cursor));
    else cursor.next();
  }
  return hints;
}

export function parseSelectItem(cursor: Cursor): SelectItem {
  const expr = parseExpression(cursor);
  const isKeywordAlias = cursor.sees('FROM FROM') || (cursor.seesName() && cursor.peek(1).key === ',');
  if (!cursor.accept('AS') && !seesAlias(cursor) && !isKeywordAlias) return { expr, aliases: [] };
  return { expr, aliases: cursor.sees('(') ? cursor.identifiers() : [cursor.identifier()] };
}

export function parseWindows(cursor: Cursor): Select['windows'] {
  if (!cursor.accept('WINDOW')) return [];
  return cursor.list(() => ({ name: cursor.identifier(), window: cursor.expect('AS') && parseWindow(cursor) }));
}

type Sets = number[][];

function parseGroupBy(cursor: Cursor): Select['groupBy'] {
  if (!cursor.sees('ALL ,') && cursor.accept('ALL')) return 'all';
  const keys: Expr[] = [];
  let isPlain = true;
  const limited = (sets: Sets): Sets => {
    if (sets.length > MAX_GROUPING_SETS) throw cursor.error(`there can be at most ${MAX_GROUPING_SETS} grouping sets`);
    return sets;
  };
  const product = (factors: Sets[]): Sets =>
    factors.reduce((all, factor) => limited(all.flatMap((set) => factor.map((more) => [...set, ...more]))), [[]]);
  const rollup = (groups: Sets): Sets =>
    limited([...groups.map((_, at) => groups.slice(0, groups.length - at).flat()), []]);
  const cube = (groups: Sets): Sets => product(groups.map((group) => [group, []]));
  const group = (): number[] => {
    if (cursor.accept('( )')) return [];
    const isList = cursor.sees('(');
    const expr = parseExpression(cursor);
    return (isList && expr.kind === 'call' && expr.name === 'struct' ? expr.args : [expr]).map(
      (key) => keys.push(key) - 1,
    );
  };
  const element = (): Sets => {
    const form = cursor.sees('ROLLUP (', 'CUBE (', 'GROUPING SETS')
      ? cursor.take('ROLLUP', 'CUBE', 'GROUPING SETS')
      : undefined;
    if (form === undefined) return [group()];
    isPlain = false;
    if (form === 'GROUPING SETS') return limited(cursor.inParentheses(() => cursor.list(element)).flat());
    return (form === 'CUBE' ? cube : rollup)(cursor.inParentheses(() => cursor.list(group)));
  };
  const elements = cursor.list(element);
  if (cursor.accept('WITH ROLLUP')) return { keys, sets: rollup(elements.flat()) };
  if (cursor.accept('WITH CUBE')) return { keys, sets: cube(elements.flat()) };
  if (cursor.sees('GROUPING SETS')) return { keys, sets: element() };
  return { keys, sets: isPlain ? undefined : product(elements) };
}
