import { type Cursor, notSupported } from './cursor.js';
import { parseWithOptions } from './parse-definition.js';
import type { StatementBody } from './statement.js';

/** REORG is Delta Lake's. The other two are Pennon's own. */
export function parseRepair(cursor: Cursor): StatementBody | undefined {
  if (cursor.accept('VERIFY TABLE')) return { kind: 'verify', table: cursor.name(), options: parseWithOptions(cursor) };
  if (cursor.accept('RECOVER TABLE')) {
    const table = cursor.name();
    const version = cursor.accept('TO VERSION AS OF') ? cursor.integer() : undefined;
    return { kind: 'recover', table, version, options: parseWithOptions(cursor) };
  }
  if (!cursor.accept('REORG TABLE', 'REORG')) return undefined;
  const table = cursor.name();
  if (cursor.accept('WHERE')) throw notSupported('REORG with WHERE');
  cursor.expect('APPLY');
  cursor.expect('(');
  cursor.refuse('UPGRADE UNIFORM');
  cursor.expect('PURGE');
  cursor.expect(')');
  return { kind: 'purge', table };
}
