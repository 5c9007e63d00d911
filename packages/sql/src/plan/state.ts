import { PennonError } from '@pennon/core';
import type { TextWork } from '../sandbox/text-work.js';
import type { Name } from '../syntax/ast.js';
import type { Catalogs, Place } from './names.js';
import type { Routine } from './routines.js';
import type { Settings } from './settings.js';
import type { Engine } from './types.js';
import type { Variable } from './variables.js';

export interface View {
  readonly name: string;
  readonly sql: string;
  /** Its tables are looked for where the session was when it was made. */
  readonly place: Place;
}

/** What a session's statements read and change. */
export interface SessionState {
  readonly catalogs: Catalogs;
  readonly allowPaths: boolean;
  readonly isEmbedded: boolean;
  readonly textWork: TextWork;
  readonly initialSettings: Settings;
  settings: Settings;
  place: Place;
  /** By name in lower case. */
  readonly views: Map<string, View>;
  readonly variables: Map<string, Variable>;
  readonly routines: Map<string, Routine>;
  /** The keys of the tables and views that are to be cached. */
  readonly cached: Set<string>;
  engine(): Promise<Engine>;
  /** Frees a key's rows, without starting an engine for it. */
  release(key: string): Promise<void>;
}

export function findView({ views }: SessionState, name: Name): View | undefined {
  return name.length === 1 ? views.get(name[0].toLowerCase()) : undefined;
}

export function viewKey({ name }: View): string {
  return `view:${name.toLowerCase()}`;
}

export function tableKey(catalogName: string, location: string): string {
  return `table:${JSON.stringify([catalogName, location])}`;
}

export function requirePaths({ allowPaths }: SessionState, what: string): void {
  if (!allowPaths)
    throw new PennonError(
      'PermissionDenied',
      `${what} reaches outside the catalogs. Open the session with allowPaths to permit it`,
    );
}
