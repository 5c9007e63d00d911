// The statements that work out their text, and then run it.
import { invalidInput } from '@pennon/core/adapter';
import { LITERAL_CALL } from '../plan/routines.js';
import type { SqlResult } from '../result/result.js';
import type { Span } from '../syntax/ast.js';
import { OUTLINE_SCRIPT } from '../syntax/outline.js';
import type { Literals } from '../syntax/parameters.js';
import { applyEdits, quoteString } from '../syntax/render.js';
import type { Statement, StatementOf } from '../syntax/statement.js';
import { Context, type Handlers } from './context.js';
import { runStatement } from './run.js';
import { setFromQuery } from './variables.js';

const NO_LITERALS: Literals = { text: '', ends: new Uint32Array() };

export const DYNAMIC: Handlers<'executeImmediate' | 'computedNames'> = {
  async executeImmediate({ text: span, into, args }, context) {
    const [sql] = await textsOf([span], 'EXECUTE IMMEDIATE', context);
    const { statement, text } = await outlined(sql, await literalsOf(args, context), context);
    return runWithin(statement, text, context, into);
  },

  async computedNames(written, context) {
    const { statement, text } = await withNames(written, context);
    return runStatement(statement, text, context.state, context.call);
  },
};

async function runWithin(
  statement: Statement,
  text: string,
  outer: Context,
  into: StatementOf<'executeImmediate'>['into'],
): Promise<SqlResult> {
  if (statement.kind === 'executeImmediate')
    throw invalidInput('EXECUTE IMMEDIATE cannot run another EXECUTE IMMEDIATE');
  if (statement.kind === 'computedNames') {
    const named = await withNames(statement, new Context(outer.state, outer.call, outer.resolver, text));
    return runWithin(named.statement, named.text, outer, into);
  }
  if (into === undefined) return runStatement(statement, text, outer.state, outer.call);
  if (statement.kind !== 'query') throw invalidInput('With INTO, EXECUTE IMMEDIATE needs a query');
  return setFromQuery(into, text.slice(statement.start, statement.end), outer);
}

async function withNames(
  { values, start, end }: StatementOf<'computedNames'>,
  context: Context,
): ReturnType<typeof outlined> {
  const texts = await textsOf(values, 'IDENTIFIER', context);
  const edits = values.map((value, at) => ({
    start: value.start - start,
    end: value.end - start,
    text: quoteString(texts[at]),
  }));
  return outlined(
    applyEdits(context.textOf({ start, end }), { start: 0, end: end - start }, edits),
    NO_LITERALS,
    context,
  );
}

async function textsOf(spans: readonly Span[], what: string, context: Context): Promise<string[]> {
  // A line's end closes any comment at the end of a span.
  const values = await context.resolver.evaluate(spans.map((span) => `(${context.textOf(span)}\n)`));
  if (!values.every((value) => typeof value === 'string'))
    throw invalidInput(`${what} needs a string that is not null`);
  return values;
}

async function outlined(
  sql: string,
  literals: Literals,
  { state, call }: Context,
): Promise<{ statement: Statement; text: string }> {
  const size = sql.length + literals.text.length;
  const { statements, text, rest } = await state.textWork.run(OUTLINE_SCRIPT, { sql, literals }, size, call.signal);
  if (statements.length !== 1 || rest.length > 0) throw invalidInput('EXECUTE IMMEDIATE runs exactly one statement');
  return { statement: statements[0], text };
}

/** The embedded engine computes each value once. A cluster is given its expression. */
async function literalsOf(args: StatementOf<'executeImmediate'>['args'], context: Context): Promise<Literals> {
  const expressions = args.map(({ value }) => context.textOf(value));
  const texts =
    context.state.isEmbedded && args.length > 0
      ? ((await context.resolver.evaluate(expressions.map((sql) => `${LITERAL_CALL}(${sql})`))) as string[])
      : expressions.map((sql) => (/^'[^'\\]*'$/.test(sql) ? sql : `(${sql})`));
  const labels = args.map(({ name }) => name);
  const named = labels.filter((label) => label !== undefined);
  let length = 0;
  const ends = Uint32Array.from(texts, (text) => {
    length += text.length;
    return length;
  });
  return { names: named.length === labels.length ? named : undefined, text: texts.join(''), ends, isLoose: true };
}
