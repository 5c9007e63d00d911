import { variableKey } from '../plan/variables.js';
import type { Name } from '../syntax/ast.js';
import { Cursor } from '../syntax/cursor.js';
import { parseExpression } from '../syntax/parse-expression.js';
import { translate } from './expression.js';
import { detached, type Scope } from './scope.js';
import { memberOf } from './typed/member.js';
import type { Typed } from './typed/typed.js';

/** The variable that the first of `parts` name. Those after it are fields. */
export function variableValue(parts: Name, scope: Scope): Typed | undefined {
  for (let length = Math.min(parts.length, 3); length > 0; length--) {
    const key = variableKey(parts.slice(0, length));
    const sql = key === undefined ? undefined : scope.translation.session.variables.get(key);
    if (sql === undefined) continue;
    return parts.slice(length).reduce(memberOf, translate(parseExpression(new Cursor(sql)), detached(scope)));
  }
  return undefined;
}
