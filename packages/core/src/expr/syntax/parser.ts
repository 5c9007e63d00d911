import type { Steps } from '../../exec/steps.js';
import type { ArithmeticOperator, ComparisonOperator, Syntax } from './ast.js';
import { Lexer } from './lexer.js';
import { ParameterReader, type SqlParameters } from './parameters.js';
import { parseOperand, parseType } from './parse-operand.js';
import { INFIX, Precedence } from './precedence.js';
import { MAX_DEPTH, NODES_IN_STEP, TOO_DEEP } from './source.js';

const TRUTH_VALUES = new Map([
  ['null', null],
  ['unknown', null],
  ['true', true],
  ['false', false],
]);

export function parse(sql: string, params?: SqlParameters): Steps<Syntax> {
  return new Parser(sql, params).whole();
}

/** Precedence climbing over the operators. What stands between them is in parse-operand.ts. */
export class Parser {
  readonly tokens: Lexer;
  private readonly parameters: ParameterReader;
  private depth = 0;
  private nodes = 0;

  constructor(sql: string, params: SqlParameters | undefined) {
    this.tokens = new Lexer(sql);
    this.parameters = new ParameterReader(sql, params);
  }

  *whole(): Steps<Syntax> {
    const root = yield* this.expression();
    if (this.tokens.current.kind !== 'end') throw this.tokens.expected('an operator or the end of the expression');
    this.parameters.refuseUnused();
    return root;
  }

  /** Reads on while operators bind tighter than `floor`. */
  *expression(floor = 0): Steps<Syntax> {
    if (++this.depth > MAX_DEPTH) throw this.tokens.error(this.tokens.current.at, TOO_DEEP);
    if (++this.nodes % NODES_IN_STEP === 0) yield;
    let left = yield* parseOperand(this);
    for (;;) {
      const precedence = INFIX.get(this.tokens.current.key) ?? 0;
      if (precedence <= floor) break;
      if (++this.nodes % NODES_IN_STEP === 0) yield;
      left = yield* this.infix(left, precedence);
    }
    this.depth--;
    return left;
  }

  /** Expressions between commas, up to and including `close`. */
  *list(close: string): Steps<Syntax[]> {
    const items: Syntax[] = [];
    if (this.tokens.accept(close)) return items;
    do items.push(yield* this.expression());
    while (this.tokens.accept(','));
    this.tokens.expect(close);
    return items;
  }

  parameter(): Steps<Syntax> {
    return this.parameters.read(this.tokens.next());
  }

  private *infix(left: Syntax, precedence: number): Steps<Syntax> {
    const { key, at } = this.tokens.next();
    if (key === 'and' || key === 'or') {
      const operands = [left];
      do operands.push(yield* this.expression(precedence));
      while (this.tokens.accept(key));
      return { kind: key, operands, at };
    }
    if (key === 'is') return yield* this.is(left, at);
    if (precedence === Precedence.postfix) return yield* this.postfix(left, key, at);
    if (precedence === Precedence.compare) {
      if (key !== 'not') return yield* this.test(left, key, at);
      if (!/^(in|between|[ir]?like|regexp)$/.test(this.tokens.current.key)) {
        throw this.tokens.expected('IN, BETWEEN, LIKE, ILIKE or RLIKE');
      }
      return yield* this.test(left, this.tokens.next().key, at, true);
    }
    const right = yield* this.expression(precedence);
    if (key === '||' || key === 'div') return { kind: 'call', name: key, args: [left, right], at };
    return { kind: 'arithmetic', operator: key as ArithmeticOperator, left, right, at };
  }

  private *postfix(operand: Syntax, key: string, at: number): Steps<Syntax> {
    const { tokens } = this;
    if (key === '::') return { kind: 'cast', operand, type: parseType(tokens), orNull: false, at };
    if (key === '[') {
      const index = yield* this.expression();
      tokens.expect(']');
      return { kind: 'subscript', operand, index, at };
    }
    if (tokens.current.kind !== 'word' && tokens.current.kind !== 'backticked') throw tokens.expected('a field name');
    const name = tokens.next();
    return { kind: 'member', operand, name: name.text, at: name.at };
  }

  private *is(operand: Syntax, at: number): Steps<Syntax> {
    const { tokens } = this;
    const negated = tokens.accept('not');
    if (tokens.accept('distinct')) {
      tokens.expect('from');
      const right = yield* this.expression(Precedence.is);
      return negateIf(!negated, { kind: 'compare', operator: '<=>', left: operand, right, at });
    }
    const value = TRUTH_VALUES.get(tokens.current.key);
    if (value === undefined) throw tokens.expected('NULL, TRUE, FALSE or DISTINCT FROM');
    tokens.next();
    return negateIf(negated, { kind: 'is', operand, value, at });
  }

  private *test(operand: Syntax, key: string, at: number, negated = false): Steps<Syntax> {
    if (key === 'in') return yield* this.in(operand, at, negated);
    const right = yield* this.expression(Precedence.compare);
    if (key === 'between') {
      this.tokens.expect('and');
      return negateIf(negated, {
        kind: 'between',
        operand,
        low: right,
        high: yield* this.expression(Precedence.compare),
        at,
      });
    }
    if (key === 'like' || key === 'ilike') {
      const like = { kind: 'like', operand, pattern: right, ignoreCase: key === 'ilike', at } as const;
      if (!this.tokens.accept('escape')) return negateIf(negated, like);
      return negateIf(negated, { ...like, escape: yield* this.expression(Precedence.compare) });
    }
    if (key === 'rlike' || key === 'regexp' || key.includes('~')) {
      const args: Syntax[] = [operand, right, { kind: 'string', value: key.endsWith('*') ? 'i' : '', at }];
      return negateIf(negated || key.startsWith('!'), { kind: 'call', name: 'regexp_like', args, at });
    }
    const operator = key === '==' ? '=' : key === '<>' ? '!=' : (key as ComparisonOperator | '<=>');
    return { kind: 'compare', operator, left: operand, right, at };
  }

  private *in(operand: Syntax, at: number, negated: boolean): Steps<Syntax> {
    const { tokens } = this;
    const open = tokens.current.at;
    const bare = tokens.current.kind === 'parameter';
    if (!bare) tokens.expect('(');
    const fromParameter = tokens.current.kind === 'parameter';
    let items = bare ? [yield* this.parameter()] : yield* this.list(')');
    if (fromParameter && items.length === 1 && items[0].kind === 'array') items = items[0].items;
    else if (bare) throw tokens.error(open, 'The parameter after IN must be an array');
    return negateIf(negated, { kind: 'in', operand, items, at });
  }
}

function negateIf(negated: boolean, operand: Syntax): Syntax {
  return negated ? { kind: 'not', operand, at: operand.at } : operand;
}
