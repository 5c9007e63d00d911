import { unsupported } from '../../errors.js';
import type { VersionResult } from '../change/types.js';
import type { TableContext } from '../context.js';
import type { Abortable } from '../types.js';
import type * as types from './types.js';

const notYet = (): Promise<never> => Promise.reject(unsupported('Indices are not built yet'));

export function createIndex(_: TableContext, _options: types.CreateIndexOptions): Promise<types.CreateIndexResult> {
  return notYet();
}

export function listIndices(_: TableContext, _options: types.ListIndicesOptions): Promise<types.IndexDescription[]> {
  return notYet();
}

export function dropIndex(_: TableContext, _name: string, _options: Abortable): Promise<VersionResult> {
  return notYet();
}

export function updateIndices(_: TableContext, _o: types.UpdateIndicesOptions): Promise<types.UpdateIndicesResult> {
  return notYet();
}
