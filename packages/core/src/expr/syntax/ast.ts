export type ComparisonOperator = '=' | '!=' | '<' | '<=' | '>' | '>=';
export type ArithmeticOperator = '+' | '-' | '*' | '/' | '%';

/** A type as written: `DECIMAL(10, 2)` has the name `decimal` and the sizes 10 and 2. */
export interface TypeSyntax {
  readonly name: string;
  readonly sizes: readonly number[];
}

type Shape =
  | { kind: 'null' }
  | { kind: 'boolean'; value: boolean }
  | { kind: 'number'; text: string }
  | { kind: 'string'; value: string; doubleQuoted?: boolean }
  | { kind: 'bytes'; value: Uint8Array }
  | { kind: 'timestamp' | 'interval'; text: string }
  | { kind: 'array'; items: Syntax[] }
  | { kind: 'name'; name: string }
  | { kind: 'member'; operand: Syntax; name: string }
  | { kind: 'subscript'; operand: Syntax; index: Syntax }
  | { kind: 'and' | 'or'; operands: Syntax[] }
  | { kind: 'not' | 'negate'; operand: Syntax }
  | { kind: 'is'; operand: Syntax; value: boolean | null }
  | { kind: 'compare'; operator: ComparisonOperator | '<=>'; left: Syntax; right: Syntax }
  | { kind: 'arithmetic'; operator: ArithmeticOperator; left: Syntax; right: Syntax }
  | { kind: 'in'; operand: Syntax; items: Syntax[] }
  | { kind: 'between'; operand: Syntax; low: Syntax; high: Syntax }
  | { kind: 'like'; operand: Syntax; pattern: Syntax; escape?: Syntax; ignoreCase: boolean }
  | { kind: 'case'; subject?: Syntax; branches: { when: Syntax; result: Syntax }[]; otherwise?: Syntax }
  | { kind: 'cast'; operand: Syntax; type: TypeSyntax; orNull: boolean }
  | { kind: 'call'; name: string; args: Syntax[] };

/** A parsed expression, its parameters already turned into literals. `at` is an offset in the text. */
export type Syntax = Readonly<Shape & { at: number }>;

export type SyntaxOf<Kind extends Syntax['kind']> = Syntax & { kind: Kind };
