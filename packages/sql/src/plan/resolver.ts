import { invalidInput } from '@pennon/core/adapter';
import { toValues } from '@pennon/core/internal/arrow';
import type { Name, Span } from '../syntax/ast.js';
import { MAX_SQL_LENGTH } from '../syntax/cursor.js';
import type { QueryText } from '../syntax/query-text.js';
import { applyEdits, quoteName } from '../syntax/render.js';
import { withBlobFacts } from './blob-facts.js';
import { narrowInputs } from './inputs.js';
import { FIND_MENTIONS, type Mention, MOST_MENTIONS, tooManyMentions } from './mentions.js';
import type { Place } from './names.js';
import type { WholeNames } from './qualifiers.js';
import { Inliner, type Routine } from './routines.js';
import type { Source } from './sources.js';
import { findView, type SessionState, type View, viewKey } from './state.js';
import { once, type StatementCall, StatementTables } from './statement-tables.js';
import { FIND_MATCHES, mayHaveMatches, TextMatches } from './text-matches.js';
import type { Input, Query } from './types.js';
import { variablesIn } from './variables.js';
import { OVER_VIEWS } from './views/task.js';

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

/** Turns the text of one statement's queries into what an engine runs, with views and functions expanded. */
export class Resolver {
  readonly #cachedViews = new Map<string, Promise<Source>>();
  readonly tables: StatementTables;

  constructor(
    private readonly state: SessionState,
    private readonly call: StatementCall,
  ) {
    this.tables = new StatementTables(state, call, (expressions) => this.evaluate(expressions));
  }

  /** `wholeNames` is for the handles that `sql` already has. */
  prepare(sql: string, wholeNames?: WholeNames): Promise<Query> {
    return this.#prepare(sql, [], this.state.place, wholeNames);
  }

  /** A table's catalog, namespace and name. A view has only its name. */
  wholeName(name: Name, place: Place = this.state.place): Name {
    return findView(this.state, name) ? name : this.state.catalogs.wholeName(name, place);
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
    const source = view ? await this.#cachedView(view, within) : await this.tables.source(text, relation, place);
    const name = `__pennon_${sources.size}`;
    sources.set(name, await matches.narrow(relation.start, source));
    return name;
  }

  #cachedView(view: View, within: readonly View[]): Promise<Source> {
    const key = viewKey(view);
    return once(this.#cachedViews, key, async () => {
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
}

function withoutHidden(input: Input): Input {
  return { ...input, fields: input.fields.filter(({ hidden }) => !hidden) };
}
