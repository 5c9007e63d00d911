import type { SortKey } from '../../syntax/ast.js';
import type { Translation } from '../typed/translation.js';
import type { Typed } from '../typed/typed.js';
import { matched } from './signature.js';

export interface AggregateCall {
  readonly name: string;
  readonly translation: Translation;
  readonly ignoreNulls: boolean;
  readonly isWindow: boolean;
  readonly isDistinct: boolean;
  /** WITHIN GROUP. */
  readonly order: readonly (Omit<SortKey, 'expr'> & { readonly value: Typed })[];
  /** A call of DuckDB's aggregate, with this call's DISTINCT, FILTER and OVER. It takes only the rows where `only` holds. */
  apply(name: string, args: string, only?: string): string;
}

export type Aggregate = (args: readonly Typed[], call: AggregateCall) => Typed;

export function taking(parameters: string, build: (args: Typed[], call: AggregateCall) => Typed): Aggregate {
  return (args, call) => build(matched(parameters, args, call.translation, call.name), call);
}
