import { PennonError } from '@pennon/core';
import { invalidInput } from '@pennon/core/adapter';
import { Resolver } from '../plan/resolver.js';
import { MOST_PARAMETERS, type Routine } from '../plan/routines.js';
import { noRows } from '../result/result.js';
import { notAllowed, notSupported } from '../syntax/cursor.js';
import { quoteName } from '../syntax/render.js';
import { type Context, type Handlers, requireDistinct } from './context.js';
import { requireEmbedded } from './variables.js';

export const ROUTINES: Handlers<'createFunction' | 'dropFunction'> = {
  async createFunction({ name: parts, replace, isTemporary, isTable, returns, ...written }, context) {
    const { state } = context;
    const name = parts[parts.length - 1].toLowerCase();
    const parameters = written.parameters.map((each) => ({
      ...each,
      fallback: each.fallback && context.textOf(each.fallback),
    }));
    const routine: Routine = {
      name,
      parameters,
      isTable,
      returns,
      body: context.textOf(written.body),
      place: state.place,
    };
    checkSignature(routine);
    if (!isTemporary) throw notSupported('A function that outlives its session', 'Use CREATE TEMPORARY FUNCTION');
    requireEmbedded(context, 'A temporary function');
    if (parts.length > 1) throw invalidInput('The name of a temporary function has one part');
    if ((await import('../translate/expression.js')).isBuiltIn(name))
      throw invalidInput(`${name} is a built-in function`);
    if (state.routines.has(name) && !replace)
      throw invalidInput(`The function ${name} already exists. Use CREATE OR REPLACE`);
    await tryOut(routine, context);
    state.routines.set(name, routine);
    return noRows();
  },

  async dropFunction({ name, ifExists, isTemporary }, { state }) {
    const text = name.join('.');
    const existed = isTemporary && state.routines.delete(text.toLowerCase());
    if (existed || ifExists) return noRows();
    throw isTemporary
      ? new PennonError('ObjectNotFound', `There is no temporary function ${text}`)
      : notAllowed(`Without TEMPORARY, ${text} is a function that outlives its session, which`);
  },
};

function checkSignature({ parameters, returns, isTable }: Routine): void {
  if (parameters.length > MOST_PARAMETERS)
    throw invalidInput(`A function can have ${MOST_PARAMETERS} parameters at most`);
  requireDistinct(parameters.map(({ name }) => name));
  if (isTable && returns?.kind === 'struct') requireDistinct(returns.fields.map(({ name }) => name));
  if (parameters.some(({ fallback }, at) => fallback === undefined && parameters[at - 1]?.fallback !== undefined))
    throw invalidInput('The parameters that have a default must come last');
}

/** Checked as it will be called, so that a function which would call itself never replaces a sound one. */
async function tryOut(routine: Routine, context: Context): Promise<void> {
  const { state, call } = context;
  const trial = { ...state, routines: new Map(state.routines).set(routine.name, routine) };
  const nulls = routine.parameters.filter(({ fallback }) => fallback === undefined).map(() => 'NULL');
  const sql = `SELECT ${routine.isTable ? '* FROM ' : ''}${quoteName(routine.name)}(${nulls.join(', ')})`;
  await context.with(new Resolver(trial, call)).describe(sql);
}
