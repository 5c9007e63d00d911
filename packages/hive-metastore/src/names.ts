import { checkNames, formatId, invalidInput, type ObjectId } from '@pennon/core/adapter';

export const DEFAULT_CATALOG = 'hive';
export const DEFAULT_DATABASE = 'default';

/** In lower case, as Hive keeps it. Hive 2 has no catalogs. */
export interface DatabaseName {
  readonly catalog?: string;
  readonly database: string;
}

export interface TableName extends DatabaseName {
  readonly table: string;
}

/** Hive trims names, takes `@catalog#database` apart, and reads `!` as no name and `*` and `|` as patterns. */
const REACHABLE = /^(?! )(?:(?![@#!*|])[ -~])+(?<! )$/;

/** The lengths of the metastore's own columns. */
const NEW_NAMESPACE = /^\w{1,128}$/;
const NEW_TABLE = /^\w{1,256}$/;

/** Reads ids for a metastore with `depth` levels above a table. */
export class Names {
  /** With one level, the catalog of every database. Hive's own goes unnamed, which Hive 2 understands too. */
  readonly onlyCatalog: string | undefined;

  constructor(
    readonly depth: 1 | 2,
    private readonly defaultCatalog?: string,
  ) {
    const [folded] = this.fold(defaultCatalog === undefined ? [] : [defaultCatalog]);
    this.onlyCatalog = depth === 1 && folded !== DEFAULT_CATALOG ? folded : undefined;
  }

  /** A table's id with all its levels. */
  complete(id: ObjectId): ObjectId {
    return this.depth === 2 && id.length === 2 && this.defaultCatalog !== undefined ? [this.defaultCatalog, ...id] : id;
  }

  /** `id` as Hive spells it. Other clients may have made names that `checkNew` would refuse. */
  fold(id: ObjectId): ObjectId {
    checkNames(id, REACHABLE, 'a name in Hive is ASCII, with none of @ # ! * | and no space at either end');
    return id.map((name) => name.toLowerCase());
  }

  database(id: ObjectId): DatabaseName {
    if (id.length !== this.depth) throw this.wrongDepth(id, 'namespace', '');
    const names = this.fold(id);
    return this.depth === 1
      ? { catalog: this.onlyCatalog, database: names[0] }
      : { catalog: names[0], database: names[1] };
  }

  table(id: ObjectId): TableName {
    const full = this.complete(id);
    if (full.length !== this.depth + 1) throw this.wrongDepth(id, 'table', '.TABLE');
    return { ...this.database(full.slice(0, -1)), table: this.fold(full)[this.depth] };
  }

  /** Keeps to what every version of Hive takes. */
  checkNew(id: ObjectId): void {
    const [allowed, most] = id.length > this.depth ? [NEW_TABLE, 256] : [NEW_NAMESPACE, 128];
    checkNames(id.slice(-1), allowed, `a new name in Hive has at most ${most} letters, digits and underscores`);
  }

  private wrongDepth(id: ObjectId, what: string, last: string): Error {
    const shape = `${this.depth === 2 ? 'CATALOG.' : ''}DATABASE${last}`;
    const hint = this.depth === 2 && id.length < 3 ? `. Set parent=${DEFAULT_CATALOG} to leave the catalog out` : '';
    return invalidInput(`${formatId(id)} cannot be a ${what} in Hive, where that is ${shape}${hint}`);
  }
}

/** How the calls that are older than catalogs are told of one. */
export function qualified({ catalog, database }: DatabaseName): string {
  return catalog === undefined ? database : `@${catalog}#${database}`;
}

/** Where Lance's own adapters put a database, below the root. */
export function folderSteps({ catalog = DEFAULT_CATALOG, database }: DatabaseName): string[] {
  return [...(catalog === DEFAULT_CATALOG ? [] : [catalog]), `${database}.db`];
}
