import type { OpenTableOptions, Table } from '@pennon/core';
import { invalidInput } from '@pennon/core/adapter';
import { toValues } from '@pennon/core/internal/arrow';
import type { Name, Span } from '../syntax/ast.js';
import { MAX_SQL_LENGTH } from '../syntax/cursor.js';
import { versionOrTag } from '../syntax/parse-versions.js';
import type { QueryText } from '../syntax/query-text.js';
import { applyEdits, quoteName } from '../syntax/render.js';
import { sameName } from '../types/sql-type.js';
import { withBlobFacts } from './blob-facts.js';
import { commitPropertiesOf } from './commit-properties.js';
import { FILE_FORMATS, openFile } from './file-source.js';
import { narrowInputs } from './inputs.js';
import { FIND_MENTIONS, type Mention, MOST_MENTIONS, tooManyMentions } from './mentions.js';
import type { Located, Place } from './names.js';
import { openNamed } from './open-table.js';
import type { WholeNames } from './qualifiers.js';
import { readOptionsOf } from './read-options.js';
import { Inliner, type Routine } from './routines.js';
import { readSearchArguments } from './search-arguments.js';
import { searchSource } from './searches.js';
import { type PinnedTable, pinTable, type Source } from './sources.js';
import { findView, requirePaths, type SessionState, tableKey, type View, viewKey } from './state.js';
import { changesSource } from './table-changes.js';
import { FIND_MATCHES, mayHaveMatches, TextMatches } from './text-matches.js';
import type { EngineCall, Input, Query } from './types.js';
import { variablesIn } from './variables.js';
import { OVER_VIEWS } from './views/task.js';

export interface StatementCall extends EngineCall {
  readonly onNotice?: (message: string) => void;
}

/** One query's text, as far as its views go. */
interface Expansion {
  readonly sources: Map<string, Source>;
  readonly wholeNames: Map<string, Name>;
  /** The views that are being expanded, outermost first. */
  readonly within: readonly View[];
  /** The same for functions. */
  readonly callers?: readonly Routine[];
  readonly inliner: Inliner;
  readonly place: Place;
}

const MAX_VIEW_DEPTH = 50;

/** Resolves the names of one statement. However often it names a table, it sees one version. */
export class Resolver {
  readonly #opened = new Map<string, Promise<Source>>();
  readonly #pinned = new Map<string, Promise<PinnedTable>>();

  constructor(
    private readonly state: SessionState,
    private readonly call: StatementCall,
  ) {}

  /** `wholeNames` is for the handles that `sql` already has. */
  prepare(sql: string, wholeNames?: WholeNames): Promise<Query> {
    return this.#prepare(sql, [], this.state.place, wholeNames);
  }

  /** A table's catalog, namespace and name. A view has only its name. */
  wholeName(name: Name, place: Place = this.state.place): Name {
    return findView(this.state, name) ? name : this.state.catalogs.wholeName(name, place);
  }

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

  /** The values of expressions that name no column. */
  async evaluate(expressions: readonly string[]): Promise<unknown[]> {
    const query = await this.prepare(`SELECT ${expressions.join(', ')}`);
    const values: unknown[] = [];
    for await (const { data } of (await this.state.engine()).run(query, this.call))
      values.push(...data.children.map((column) => toValues(column)[0]));
    return values;
  }

  async #prepare(sql: string, within: readonly View[], place: Place, given?: WholeNames): Promise<Query> {
    const sources = new Map<string, Source>();
    const wholeNames = new Map(given);
    const { textWork } = this.state;
    const expanded = await this.#expand(
      { sql },
      { sources, wholeNames, within, place, inliner: new Inliner(this.state, this.call.signal) },
    );
    const text = await withBlobFacts(expanded, sources.values(), textWork, this.call.signal);
    const inputs = await narrowInputs(text, sources, wholeNames, textWork, this.call);
    const overViews: Query['overViews'] = async (views, signal) => {
      const shapes = inputs.map(({ name, fields, columns }) => ({ name, fields, columns }));
      const task = { text, wholeNames, inputs: shapes, views };
      const { taken, ...respelled } = await textWork.run(OVER_VIEWS, task, text.sql.length, signal);
      return { ...respelled, inputs: inputs.map((input) => (taken.has(input.name) ? withoutHidden(input) : input)) };
    };
    const session = { place, variables: variablesIn(text.sql, this.state.variables) };
    return { sql: text.sql, text, wholeNames, session, inputs, overViews };
  }

  async #expand(written: QueryText, expansion: Expansion): Promise<QueryText> {
    const { sql: text } = written;
    const { textWork } = this.state;
    const relations = await textWork.run(FIND_MENTIONS, { text: written }, text.length, this.call.signal);
    const evaluate = (spans: readonly Span[]): Promise<unknown[]> =>
      this.evaluate(spans.map(({ start, end }) => text.slice(start, end)));
    const found = mayHaveMatches(text)
      ? await textWork.run(FIND_MATCHES, { text: written }, text.length, this.call.signal)
      : [];
    const matches = new TextMatches(found, evaluate);
    const edits = await expansion.inliner.edits(written, relations, expansion.callers ?? [], (sql, within) =>
      this.#expand({ sql }, { ...expansion, ...within }),
    );
    if (relations.length + found.length + edits.length === 0) return written;
    const yielder = textWork.yielder(this.call.signal);
    let { length } = text;
    for (const relation of relations) {
      await yielder.step();
      const rows = await this.#replacement(text, relation, expansion, matches);
      const from = relation.hasAlias ? rows : this.#named(rows, relation, expansion);
      const { start, end } = relation;
      const edit = {
        start,
        end,
        text: relation.kind === 'table' && relation.bare ? `SELECT * FROM ${from} ` : ` ${from} `,
      };
      edits.push(edit);
      length += edit.text.length - (end - start);
      if (length > MAX_SQL_LENGTH)
        throw invalidInput(`With its views, the query has more than ${MAX_SQL_LENGTH} characters`);
    }
    return { sql: applyEdits(text, { start: 0, end: text.length }, [...edits, ...matches.edits()]) };
  }

  /** Lets `rows` answer to the name that it stands in for. */
  #named(rows: string, relation: Mention, { wholeNames, place }: Expansion): string {
    if (relation.kind === 'function') return `${rows} AS ${relation.name}`;
    if (findView(this.state, relation.name)) return `${rows} AS ${quoteName(relation.name[0])}`;
    wholeNames.set(rows, this.wholeName(relation.name, place));
    return rows;
  }

  async #replacement(text: string, relation: Mention, expansion: Expansion, matches: TextMatches): Promise<string> {
    const { sources, place } = expansion;
    const view = relation.kind === 'table' ? findView(this.state, relation.name) : undefined;
    const within = view ? [...expansion.within, view] : [];
    if (view && relation.kind === 'table') {
      if (relation.asOf || relation.options.size > 0)
        throw invalidInput(`The view ${view.name} has no versions and takes no options`);
      if (expansion.within.includes(view)) throw invalidInput(`The view ${view.name} refers to itself`);
      if (within.length > MAX_VIEW_DEPTH) throw invalidInput(`Views can be nested ${MAX_VIEW_DEPTH} deep at most`);
      if (!this.state.cached.has(viewKey(view)))
        return `(${(await this.#expand({ sql: view.sql }, { ...expansion, within, place: view.place })).sql})`;
    }
    if (sources.size >= MOST_MENTIONS) throw tooManyMentions();
    const source = view ? await this.#cachedView(view, within) : await this.#source(text, relation, place);
    const name = `__pennon_${sources.size}`;
    sources.set(name, await matches.narrow(relation.start, source));
    return name;
  }

  #cachedView(view: View, within: readonly View[]): Promise<Source> {
    const key = viewKey(view);
    return once(this.#opened, key, async () => {
      const query = await this.#prepare(view.sql, within, view.place);
      const fields = await (await this.state.engine()).describe(query, this.call);
      const stamp =
        query.sql +
        JSON.stringify([
          [...query.wholeNames],
          [...query.session.variables],
          this.call.settings.values.timeZone.name,
          query.inputs.map((input) => input.stamp),
        ]);
      return {
        label: view.name,
        source: { kind: 'query', query },
        stamp,
        fields,
        stored: [],
        hold: { reason: 'cache', key },
      };
    });
  }

  async #source(text: string, relation: Mention, place: Place): Promise<Source> {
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
      return once(this.#opened, JSON.stringify([name, [...options]]), () =>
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

function withoutHidden(input: Input): Input {
  return { ...input, fields: input.fields.filter(({ hidden }) => !hidden) };
}

function once<T>(known: Map<string, Promise<T>>, key: string, make: () => Promise<T>): Promise<T> {
  const found = known.get(key) ?? make();
  known.set(key, found);
  return found;
}

/** Tells csv.`sales.csv` from the table `sales` in a namespace that is called csv. */
function isPath(name: string): boolean {
  return /[./\\*]/.test(name);
}
