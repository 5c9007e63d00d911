import type { OptimizeOptions, OptimizeResult, Table } from '@pennon/core';
import { contextOf } from '@pennon/core/internal';
import { toRecordBatch } from '@pennon/core/internal/arrow';
import { DelegatedRows, type Dispatch, optimizeElsewhere } from '@pennon/core/internal/delegate';
import {
  arrowSchemaOf,
  type Engine,
  type EngineCall,
  type Query,
  queryRows,
  type SqlField,
  type WriteTarget,
  type Written,
  writeRows,
} from '@pennon/sql/engine';
import type { RecordBatch, Schema } from 'apache-arrow';
import type { SparkSettings } from './connect/options.js';
import { fieldsOf } from './connect/types.js';
import type { Relation } from './generated/plan.js';
import { queryDispatch, rewriteDispatch, tasksCanInsert } from './plan/dispatch.js';
import { catalogsOf, emptyPlan, extentOfQuery, Planner } from './plan/query-plan.js';
import { sparkConf } from './session/conf.js';
import type { Call, Session } from './session/session.js';
import { Sessions } from './session/sessions.js';

const EXPLAIN_MODES = { simple: 1, extended: 2 };

export class SparkEngine implements Engine {
  readonly #settings: SparkSettings;
  readonly #sessions: Sessions;

  constructor(settings: SparkSettings) {
    this.#settings = settings;
    this.#sessions = new Sessions(settings);
  }

  async describe(query: Query, given: EngineCall): Promise<readonly SqlField[]> {
    const call = this.#call(given);
    const { connect } = await this.#sessions.of(catalogsOf(query), call);
    const relation = await emptyPlan(query, call.signal);
    return fieldsOf((await connect.analyze({ schema: { plan: { relation } } }, call)).schema?.type);
  }

  async *run(query: Query, given: EngineCall): AsyncGenerator<RecordBatch> {
    const { session, relation, call } = await this.#plan(query, given);
    let schema: Schema | undefined;
    for await (const { fields, batch } of session.rows(relation, call, extentOfQuery(query))) {
      schema ??= arrowSchemaOf(fields);
      yield toRecordBatch(schema, batch);
    }
  }

  async explain(query: Query, extended: boolean, given: EngineCall): Promise<string> {
    const { session, relation, call } = await this.#plan(query, given);
    const explain = { plan: { relation }, explainMode: EXPLAIN_MODES[extended ? 'extended' : 'simple'] };
    return (await session.connect.analyze({ explain }, call)).explanation?.text ?? '';
  }

  async write(query: Query, target: WriteTarget, given: EngineCall): Promise<Written> {
    const fields = await this.describe(query, given);
    const threshold = given.settings.values.autoBroadcastJoinThreshold;
    const onSpark = queryDispatch(this.#sessions, query, fields, this.#call(given), threshold);
    let rows = 0;
    const dispatch: Dispatch = async function* (...order) {
      for await (const report of onSpark(...order)) {
        rows += report.rows;
        yield report;
      }
    };
    const delegated = new DelegatedRows({
      schema: arrowSchemaOf(fields.filter(({ name }) => name !== '_rowaddr')),
      dispatch,
      inserts: target.kind === 'append' && tasksCanInsert(target.table),
      local: () =>
        queryRows(this, query, given, (count) => {
          rows += count;
        }),
    });
    return writeRows(target, delegated, given.signal, () => rows);
  }

  optimize(table: Table, options: OptimizeOptions, given: EngineCall): Promise<OptimizeResult> {
    return optimizeElsewhere(contextOf(table), options, rewriteDispatch(this.#sessions, this.#call(given)));
  }

  async release(key: string): Promise<void> {
    await Promise.all(this.#sessions.open.map(({ cached }) => cached.release(key)));
  }

  close(): Promise<void> {
    return this.#sessions.close();
  }

  async #plan(query: Query, given: EngineCall): Promise<{ session: Session; relation: Relation; call: Call }> {
    const call = this.#call(given);
    const session = await this.#sessions.of(catalogsOf(query), call);
    const planner = new Planner(session, call, given.settings.values.autoBroadcastJoinThreshold);
    return { session, relation: await planner.plan(query), call };
  }

  #call({ settings, signal, onProgress }: EngineCall): Call {
    return { conf: sparkConf(this.#settings, settings), signal, onProgress };
  }
}
