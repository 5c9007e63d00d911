import { invalidInput } from '../../errors.js';
import type { Yielder } from '../../exec/yielding.js';
import type { SqlParameters } from '../../expr/compile.js';
import { Lexer, type Token } from '../../expr/syntax/lexer.js';
import { NODES_IN_STEP } from '../../expr/syntax/source.js';

/** Shares one `params` among the expressions of a query. An array belongs to the filter alone. */
export class SharedParameters {
  readonly #params: SqlParameters | undefined;
  readonly #yielder: Yielder;
  readonly #used = new Set<string>();

  constructor(params: SqlParameters | undefined, yielder: Yielder) {
    this.#params = params;
    this.#yielder = yielder;
  }

  /** Those that `sql` has marks for. */
  async of(sql: string): Promise<SqlParameters> {
    const marks = await this.#marksOf(sql);
    if (marks.includes('?'))
      throw invalidInput("Only 'where' can have ? marks. Write :name, and give params as an object");
    return this.#valuesOf(marks);
  }

  /** Call it last: it refuses a value that nothing has a mark for. */
  async ofFilter(where: string | undefined): Promise<SqlParameters | undefined> {
    const params = this.#params;
    if (this.#used.size === 0 || params === undefined) return params;
    const own = this.#valuesOf(where === undefined ? [] : await this.#marksOf(where));
    const unused = Object.keys(params).find((name) => !this.#used.has(name));
    if (unused !== undefined) throw invalidInput(`params has '${unused}', but the query has no :${unused}`);
    return own;
  }

  async #marksOf(sql: string): Promise<string[]> {
    const marks: string[] = [];
    for (const token of await tokensOf(sql, this.#yielder)) if (token.kind === 'parameter') marks.push(token.text);
    return marks;
  }

  #valuesOf(marks: readonly string[]): SqlParameters {
    const params = this.#params ?? {};
    if (Array.isArray(params) && marks.length > 0) throw invalidInput(`${marks[0]} needs params as an object`);
    const names = marks.map((mark) => mark.slice(1)).filter((name) => Object.hasOwn(params, name));
    for (const name of names) this.#used.add(name);
    return Object.fromEntries(names.map((name) => [name, Reflect.get(params, name)]));
  }
}

export async function tokensOf(sql: string, yielder: Yielder): Promise<Token[]> {
  const tokens: Token[] = [];
  for (const lexer = new Lexer(sql); lexer.current.kind !== 'end'; )
    if (tokens.push(lexer.next()) % NODES_IN_STEP === 0) await yielder.step();
  return tokens;
}
