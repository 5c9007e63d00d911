import type { Sample } from './ast.js';
import type { Cursor } from './cursor.js';
import { parseExpression } from './parse-expression.js';

/** What follows TABLESAMPLE. */
export function parseSample(cursor: Cursor): Omit<Sample, 'input'> {
  const size = cursor.inParentheses(() => parseSize(cursor));
  const seed = cursor.accept('REPEATABLE') ? cursor.inParentheses(() => cursor.integer()) : undefined;
  return { kind: 'sample', size, seed };
}

function parseSize(cursor: Cursor): Sample['size'] {
  const { start } = cursor;
  const checked = (share: number): number => {
    if (share >= 0 && share <= 1) return share;
    throw cursor.error('a sample is from 0 to 100 percent of the rows', start);
  };
  if (cursor.accept('BUCKET')) {
    const buckets = cursor.integer();
    cursor.expect('OUT OF');
    return checked(buckets / cursor.integer());
  }
  const amount = parseExpression(cursor);
  if (cursor.expect('PERCENT', 'ROWS') === 'ROWS') return amount;
  return checked(amount.kind === 'literal' ? Number(amount.value ?? Number.NaN) / 100 : Number.NaN);
}
