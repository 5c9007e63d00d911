import type { Metric, OrderKey, Table, TextQuery } from '@pennon/core';
import type { IntoVector } from '../common/arrow.js';
import type { Reranker } from './rerankers.js';

/** A query reads whichever version its table has checked out when it runs. */
export interface QuerySource {
  readonly current: Table;
}

/** All that the methods of a query have said. A method replaces a value, so a copy of this shares nothing that changes. */
export interface Request {
  columns?: readonly string[];
  computed?: Readonly<Record<string, string>>;
  withRowId?: boolean;
  where?: string;
  params?: readonly unknown[];
  orderBy?: readonly OrderKey[];
  limit?: number;
  offset?: number;
  rowNumbers?: Float64Array;
  fastSearch?: boolean;
  useLsm?: boolean;

  text?: TextQuery;
  textColumn?: readonly string[];
  /** Words for the table's embedding function. With `orText`, a table that has none is searched for `text`. */
  toEmbed?: { readonly words: string; readonly orText: boolean; readonly keepsText?: boolean };

  vectors?: readonly IntoVector[];
  column?: string;
  metric?: Metric;
  minimumNprobes?: number;
  maximumNprobes?: number;
  ef?: number;
  refineFactor?: number;
  distanceRange?: { readonly lower?: number; readonly upper?: number };
  postfilter?: boolean;
  useIndex?: boolean;
  reranker?: Reranker;
}
