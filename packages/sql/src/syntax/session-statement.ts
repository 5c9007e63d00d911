import type { SqlField, SqlType } from '../types/sql-type.js';
import type { Name, Span } from './ast.js';

export interface SessionStatements {
  declare: { names: readonly Name[]; replace: boolean; type?: SqlType; initial?: Span };
  /** An absent value is DEFAULT. */
  setVariables: { assignments: readonly { name: Name; value?: Span }[] };
  setVariablesFrom: { names: readonly Name[]; query: Span };
  dropVariable: { name: Name; ifExists: boolean };
  createFunction: {
    name: Name;
    replace: boolean;
    isTemporary: boolean;
    parameters: readonly (SqlField & { fallback?: Span })[];
    isTable: boolean;
    returns?: SqlType;
    body: Span;
  };
  dropFunction: { name: Name; ifExists: boolean; isTemporary: boolean };
  executeImmediate: { text: Span; into?: readonly Name[]; args: readonly { value: Span; name?: string }[] };
  /** Any statement with an `IDENTIFIER(...)` that must be computed. `parts` are there for the parameters in them. */
  computedNames: { values: readonly Span[]; parts: readonly object[] };
}

export type SessionStatement = {
  [Kind in keyof SessionStatements]: Readonly<{ kind: Kind } & SessionStatements[Kind]>;
}[keyof SessionStatements];
