import type { OpenTableOptions, Table } from '@pennon/core';
import { invalidInput } from '@pennon/core/adapter';
import type { Name, Span } from '../syntax/ast.js';
import { versionOrTag } from '../syntax/parse-versions.js';
import { sameName } from '../types/sql-type.js';
import { commitPropertiesOf } from './commit-properties.js';
import { FILE_FORMATS, openFile } from './file-source.js';
import type { Mention } from './mentions.js';
import type { Located, Place } from './names.js';
import { openNamed } from './open-table.js';
import { readOptionsOf } from './read-options.js';
import { readSearchArguments } from './search-arguments.js';
import { searchSource } from './searches.js';
import { type PinnedTable, pinTable, type Source } from './sources.js';
import { requirePaths, type SessionState, tableKey } from './state.js';
import { changesSource } from './table-changes.js';
import type { EngineCall } from './types.js';

export interface StatementCall extends EngineCall {
  readonly onNotice?: (message: string) => void;
}

/** Opens the tables, files and searches that one statement names. However often it names a table, it sees one version. */
export class StatementTables {
  readonly #files = new Map<string, Promise<Source>>();
  readonly #pinned = new Map<string, Promise<PinnedTable>>();

  constructor(
    private readonly state: SessionState,
    private readonly call: StatementCall,
    private readonly evaluate: (expressions: readonly string[]) => Promise<unknown[]>,
  ) {}

  /** The first call for a table decides its version, and `version` is ignored after that. */
  async pin(name: Name, version?: number, place: Place = this.state.place): Promise<PinnedTable> {
    const { catalogName, id } = await this.locate(name, place);
    const { signal } = this.call;
    return once(this.#pinned, JSON.stringify([catalogName, id]), async () => {
      const opened = await this.#open(name, place, {});
      const properties = commitPropertiesOf(this.call.settings.values);
      const table = properties ? opened.withCommitProperties(properties) : opened;
      const key = tableKey(catalogName, table.location);
      const hold = this.state.cached.has(key) ? ({ reason: 'cache', key } as const) : undefined;
      return { ...(await pinTable(table, { version, signal })), key, hold };
    });
  }

  /** The time that the expression after TIMESTAMP AS OF stands for. */
  async timeOf(given: string): Promise<Date> {
    // Lance Spark counts microseconds. As seconds, so many digits would be past any timestamp.
    const [time] = await this.evaluate([
      /^\d{14,}$/.test(given) ? `timestamp_micros(${given})` : `CAST(${given} AS TIMESTAMP)`,
    ]);
    if (time instanceof Date) return time;
    throw invalidInput('TIMESTAMP AS OF needs a timestamp that is not null');
  }

  /** What a mention in `text` reads, unless it is a view. */
  async source(text: string, relation: Mention, place: Place): Promise<Source> {
    const textOf = ({ start, end }: Span): string => text.slice(start, end);
    if (relation.kind === 'function') {
      const values = relation.args.length === 0 ? [] : await this.evaluate(relation.args.map(textOf));
      if (relation.name === 'table_changes') {
        const pin = (name: Name): Promise<PinnedTable> => this.pin(name, undefined, place);
        return changesSource(relation.args, values, { pin, timeOf: (given) => this.timeOf(given) });
      }
      const args = readSearchArguments(relation.name, relation.args, values);
      return searchSource(relation.name, args, (name, version) =>
        version === undefined ? this.pin(name, undefined, place) : this.#travel(name, place, { version }),
      );
    }
    const { name, options, asOf } = relation;
    const format = name[0].toLowerCase();
    if (name.length === 2 && FILE_FORMATS.includes(format) && isPath(name[1]) && asOf === undefined) {
      requirePaths(this.state, `${format}.\`...\``);
      const catalog = await this.state.catalogs.open(place.catalog);
      const { signal, onNotice } = this.call;
      return once(this.#files, JSON.stringify([name, [...options]]), () =>
        openFile(format, name[1], options, { signal, onNotice, catalog }),
      );
    }
    const { version, branch, applyTo } = readOptionsOf(options);
    if (version !== undefined && asOf) throw invalidInput('Give the option version or AS OF, not both');
    const at = asOf ? await this.#versionAsOf(text, asOf) : { version };
    const isNewest = (asOf ?? version ?? branch) === undefined;
    return applyTo(await (isNewest ? this.pin(name, undefined, place) : this.#travel(name, place, { ...at, branch })));
  }

  async #versionAsOf(
    text: string,
    asOf: NonNullable<Extract<Mention, { kind: 'table' }>['asOf']>,
  ): Promise<OpenTableOptions> {
    if (asOf.by === 'timestamp') return { asOf: await this.timeOf(text.slice(asOf.start, asOf.end)) };
    if (asOf.literal === null) throw invalidInput("VERSION AS OF takes a version's number or a tag's name");
    return versionOrTag(asOf.literal);
  }

  async #travel(name: Name, place: Place, to: OpenTableOptions): Promise<PinnedTable> {
    return pinTable(await this.#open(name, place, to), { signal: this.call.signal });
  }

  #open(name: Name, place: Place, at: OpenTableOptions): Promise<Table> {
    return openNamed((each) => this.locate(each, place), name, { ...at, signal: this.call.signal });
  }

  /** For lance.`path`, the id is that path. */
  async locate(name: Name, place: Place = this.state.place): Promise<Omit<Located, 'id'> & { id: Name | string }> {
    const located = await this.state.catalogs.table(name, place);
    const takesPath =
      name.length === 2 && (sameName(name[0], 'lance') || located.id.length === 1) && /[/\\]|\.lance$/.test(name[1]);
    if (!takesPath) return located;
    requirePaths(this.state, "A table's path");
    return { ...located, id: name[1] };
  }
}

export function once<T>(known: Map<string, Promise<T>>, key: string, make: () => Promise<T>): Promise<T> {
  const found = known.get(key) ?? make();
  known.set(key, found);
  return found;
}

/** Tells csv.`sales.csv` from the table `sales` in a namespace that is called csv. */
function isPath(name: string): boolean {
  return /[./\\*]/.test(name);
}
