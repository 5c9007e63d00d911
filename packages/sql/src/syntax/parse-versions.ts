// Tags and branches in Lance Spark's grammar. It has none for restores, history and clones, so those are in Delta Lake's.
import type { Name, Span } from './ast.js';
import { type Cursor, notSupported } from './cursor.js';
import { parseValueExpression } from './parse-expression.js';

export type RefKind = 'tag' | 'branch';

/** A version of a table. With nothing, it is the newest. `time` is an expression. */
export interface VersionChoice {
  readonly branch?: string;
  readonly version?: number;
  readonly tag?: string;
  readonly time?: Span;
  /** A parameter. The statement is parsed again once that has its value. */
  readonly unbound?: Span;
}

export interface VersionStatements {
  createRef: { table: Name; ref: RefKind; name: string; ifNotExists: boolean; at: VersionChoice };
  dropRef: { table: Name; ref: RefKind; name: string; ifExists: boolean };
  showTags: { table: Name };
  showBranches: { table: Name };
  restore: { table: Name; to: VersionChoice };
  describeHistory: { table: Name; limit?: number };
  describeDetail: { table: Name };
  clone: { table: Name; ifNotExists: boolean; source: Name; at: VersionChoice; location?: string };
}

type Body = {
  [Kind in keyof VersionStatements]: Readonly<{ kind: Kind } & VersionStatements[Kind]>;
}[keyof VersionStatements];

/** Takes nothing unless one of these statements comes next. */
export function parseVersionStatement(cursor: Cursor): Body | undefined {
  if (cursor.accept('SHOW TAGS', 'SHOW TAG')) return { kind: 'showTags', table: parseWithin(cursor) };
  if (cursor.accept('SHOW BRANCHES', 'SHOW BRANCH')) return { kind: 'showBranches', table: parseWithin(cursor) };
  if (cursor.accept('RESTORE')) {
    if (cursor.seesName(1) && !['TO', 'VERSION', 'TIMESTAMP'].includes(cursor.peek(1).key)) cursor.accept('TABLE');
    const table = cursor.name();
    cursor.accept('TO');
    return { kind: 'restore', table, to: parseTravel(cursor) ?? cursor.fail('VERSION AS OF or TIMESTAMP AS OF') };
  }
  // Without a name after it, the word is a table's.
  if (!cursor.seesName(2)) return undefined;
  if (cursor.accept('DESCRIBE DETAIL', 'DESC DETAIL')) return { kind: 'describeDetail', table: cursor.name() };
  if (!cursor.accept('DESCRIBE HISTORY', 'DESC HISTORY')) return undefined;
  return {
    kind: 'describeHistory',
    table: cursor.name(),
    limit: cursor.accept('LIMIT') ? cursor.integer() : undefined,
  };
}

/** What may follow `ALTER TABLE table`. */
export function parseRefChange(cursor: Cursor, table: Name): Body | undefined {
  const phrase = cursor.take('CREATE TAG', 'CREATE BRANCH', 'DROP TAG', 'DROP BRANCH');
  if (phrase === undefined) return undefined;
  const ref = phrase.endsWith('TAG') ? 'tag' : 'branch';
  if (phrase.startsWith('DROP'))
    return { kind: 'dropRef', table, ref, ifExists: cursor.accept('IF EXISTS'), name: parseRefName(cursor) };
  const [ifNotExists, name] = [cursor.accept('IF NOT EXISTS'), parseRefName(cursor)];
  const at = cursor.accept('AS OF') ? parseRefTarget(cursor) : (parseTravel(cursor) ?? {});
  if (cursor.sees('RETAIN', 'WITH SNAPSHOT'))
    throw notSupported(`A ${ref} that expires`, `Lance keeps it until it is dropped`);
  return { kind: 'createRef', table, ref, name, ifNotExists, at };
}

/** What may follow `CREATE TABLE table`. */
export function parseClone(cursor: Cursor, table: Name, whenExists: 'fail' | 'skip' | 'replace'): Body | undefined {
  if (cursor.sees('CLONE', 'DEEP CLONE')) throw notSupported('A deep clone', 'Use SHALLOW CLONE, or AS SELECT * FROM');
  if (!cursor.accept('SHALLOW CLONE')) return undefined;
  if (whenExists === 'replace') throw notSupported('Replacing a table with a clone', 'Drop it first');
  const [source, at] = [cursor.name(), parseTravel(cursor) ?? {}];
  const location = cursor.accept('LOCATION') ? cursor.string() : undefined;
  if (cursor.sees('TBLPROPERTIES')) throw notSupported('TBLPROPERTIES of a clone', 'Set them with ALTER TABLE');
  return { kind: 'clone', table, ifNotExists: whenExists === 'skip', source, at, location };
}

function parseWithin(cursor: Cursor): Name {
  cursor.expect('FROM', 'IN');
  return cursor.name();
}

function parseRefName(cursor: Cursor): string {
  const name = cursor.peek().type === 'string' ? cursor.string() : cursor.identifier();
  if (/[-./]/.test(cursor.text[cursor.start] ?? ''))
    throw cursor.error('a name with a dot, a dash or a slash needs backticks');
  return name;
}

function parseRefTarget(cursor: Cursor): VersionChoice {
  const word = cursor.expect('VERSION', 'BRANCH', 'TAG');
  if (word === 'TAG') return { tag: parseRefName(cursor) };
  if (word === 'VERSION') return parseVersion(cursor);
  return { branch: parseRefName(cursor), ...(cursor.accept('VERSION') && parseVersion(cursor)) };
}

function parseTravel(cursor: Cursor): VersionChoice | undefined {
  if (cursor.accept('TIMESTAMP AS OF')) return { time: parseValueExpression(cursor) };
  if (cursor.accept('TAG')) return { tag: parseRefName(cursor) };
  return cursor.accept('VERSION AS OF') ? parseVersion(cursor) : undefined;
}

function parseVersion(cursor: Cursor): VersionChoice {
  const value = parseValueExpression(cursor);
  if (value.kind === 'parameter') return { unbound: value };
  if (value.kind === 'literal' && value.value !== null) return versionOrTag(value.value);
  throw cursor.error("expected a version's number, or a tag's name in quotes", value.start);
}

/** Only a whole number is a version, so `1.2` names a tag. */
export function versionOrTag(text: string): { version: number } | { tag: string } {
  return /^-?\d+$/.test(text) ? { version: Number(text) } : { tag: text };
}
