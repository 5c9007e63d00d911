import { type Data, Field } from 'apache-arrow';
import type { ColumnBatch } from '../../arrow/data.js';
import { sliceData } from '../../arrow/slice.js';
import { metadataFor } from '../../arrow/uuid.js';
import { invalidInput } from '../../errors.js';
import { runSteps } from '../../exec/steps.js';
import { type Expression, expressionFrom, sourceOf } from '../../expr/compile.js';
import { quoteName } from '../../expr/names.js';
import { type ExpressionCall, evaluateRows } from '../../expr/schedule.js';
import type { LanceSchema } from '../../file/schema.js';
import { type Column, columnsOf, project } from '../../read/columns.js';
import type { SharedParameters } from './parameters.js';

/** A column that is read, or one that the source adds, such as `_distance`. */
export type Input = Column | Field;

/** How a column of the result, or a key, comes from what the source gives. Without an expression it is its one input. */
export interface Term {
  readonly field: Field;
  readonly inputs: readonly Input[];
  readonly expression?: Expression;
}

const MOST_BYTES = 8 << 20;

export function isColumn(input: Input): input is Column {
  return 'field' in input;
}

export function plainTerm(input: Input): Term {
  return { field: isColumn(input) ? input.field : input, inputs: [input] };
}

/** The columns to ask the source for. */
export function columnsFor(terms: readonly Term[]): Column[] {
  return [...new Set(terms.flatMap((term) => term.inputs))].filter(isColumn);
}

/** What the names in a query's expressions mean. */
export class Names {
  readonly #call: ExpressionCall;
  readonly #schema: LanceSchema;
  readonly #own: readonly Field[];
  readonly #parameters: SharedParameters;
  readonly #inputs: readonly Input[];
  readonly #fields: readonly Field[];

  constructor(call: ExpressionCall, schema: LanceSchema, own: readonly Field[], parameters: SharedParameters) {
    const { columns, fields } = columnsOf(schema);
    this.#call = call;
    this.#schema = schema;
    this.#own = own;
    this.#parameters = parameters;
    this.#inputs = [...own, ...columns];
    this.#fields = own.length === 0 ? fields : [...own, ...fields];
  }

  has(name: string): boolean {
    return this.#fields.some((field) => field.name === name);
  }

  /** `name` is as in `columns`. */
  column(name: string): Term {
    return plainTerm(this.#own.find((field) => field.name === name) ?? project(this.#schema, [name]).columns[0]);
  }

  /** One that only names a column gives that column, whatever it holds. */
  async expression(name: string, sql: string): Promise<Term> {
    if (typeof sql !== 'string') throw invalidInput(`it must be SQL text, not ${typeof sql}`);
    const yielder = this.#call.work.yielder(this.#call.signal);
    await yielder.step();
    const source = sourceOf(sql, { params: await this.#parameters.of(sql) });
    const expression = await runSteps(expressionFrom(source, this.#fields), yielder);
    const { tree, type } = expression;
    if (tree.kind === 'column') {
      const { field, inputs } =
        tree.path.length === 1 ? plainTerm(this.#inputs[tree.field]) : this.column(tree.path.map(quoteName).join('.'));
      return { field: field.clone({ name }), inputs };
    }
    const inputs = expression.inputs.map((at) => this.#inputs[at]);
    return { field: new Field(name, type, true, metadataFor(type)), inputs, expression };
  }
}

/** `layout` says what the batches hold. One whose results are large comes in parts. */
export async function* computeTerms(
  call: ExpressionCall,
  terms: readonly Term[],
  layout: readonly Input[],
  batches: AsyncIterable<ColumnBatch>,
): AsyncGenerator<ColumnBatch> {
  const placeOf = new Map(layout.map((input, at) => [input, at]));
  const expressions = terms.filter((term) => term.expression !== undefined).length;
  const mostBytes = Math.min(MOST_BYTES, call.work.memory.limit / 16) / expressions;
  const cut = (data: Data, start: number, end: number): Data =>
    end - start === data.length ? data : sliceData(data, start, end);
  for await (const batch of batches) {
    for (let start = 0, length = batch.length; start < batch.length; start += length) {
      length = Math.min(2 * length, batch.length - start);
      const results: Data[] = [];
      for (const { inputs, expression } of terms) {
        const columns = inputs.map((input) => cut(batch.columns[placeOf.get(input) ?? -1], start, start + length));
        const result = expression ? await evaluateRows(call, expression, { length, columns }, mostBytes) : columns[0];
        results.push(result);
        length = result.length;
        await call.work.yielder(call.signal).step();
      }
      yield { length, columns: results.map((data) => cut(data, 0, length)) };
    }
  }
}
