import { type ErrorCode, isPennonError } from '@pennon/core';
import { expect } from 'vitest';

/** `ok`, or the code of the `PennonError`. Any other error is thrown on. */
export async function outcomeOf(call: Promise<unknown>): Promise<ErrorCode | 'ok'> {
  try {
    await call;
    return 'ok';
  } catch (error) {
    if (isPennonError(error)) return error.code;
    throw error;
  }
}

export async function expectCode(call: Promise<unknown>, ...codes: ErrorCode[]): Promise<void> {
  const outcome = await call.then(
    () => 'no error',
    (error: unknown) => error,
  );
  if (!isPennonError(outcome)) expect.fail(`Expected ${codes.join(' or ')}, but got ${String(outcome)}`);
  expect(codes, outcome.message).toContain(outcome.code);
}

/** Expects one of `calls` to succeed and all others to fail with `code`. Gives the winner's position. */
export async function expectOneWinner(calls: readonly Promise<unknown>[], code: ErrorCode): Promise<number> {
  const outcomes = await Promise.all(calls.map(outcomeOf));
  const winner = outcomes.indexOf('ok');
  expect(outcomes).toEqual(outcomes.map((_, index) => (index === Math.max(winner, 0) ? 'ok' : code)));
  return winner;
}
