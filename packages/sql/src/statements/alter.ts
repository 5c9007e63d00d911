import { formatId, invalidInput } from '@pennon/core/adapter';
import { Field, FixedSizeList } from 'apache-arrow';
import { noRows, rowsResult } from '../result/result.js';
import { quoteName, renderName } from '../syntax/render.js';
import { arrowSchemaOf, arrowTypeOf, DECLARED_KEY } from '../types/arrow.js';
import { type SqlType, STRING, sameName, sameShape, typeText } from '../types/sql-type.js';
import { widerType } from '../types/widen.js';
import { assigned } from './assign.js';
import { fieldNamed, type Handlers, hasField, requireDistinct } from './context.js';
import { withNewFields } from './new-fields.js';
import { requireStorable } from './tables.js';

export const ALTER: Handlers<
  'addColumns' | 'backfill' | 'dropColumns' | 'alterColumn' | 'setProperties' | 'setPrimaryKey'
> = {
  async addColumns({ table: name, columns }, context) {
    requireStorable(columns.map((column) => ({ ...column, name: formatId([...column.within, column.name]) })));
    const { table, description } = await context.pin(name);
    if (columns.some(({ within }) => within.length > 0))
      return noRows(await table.mergeSchema(withNewFields(description.schema, columns), context.abortable));
    return noRows(await table.addColumns({ schema: arrowSchemaOf(columns), ...context.abortable }));
  },

  async setPrimaryKey({ table, columns }, context) {
    const { version } = await (await context.table(table)).setPrimaryKey(columns, context.abortable);
    return rowsResult({ status: STRING, primary_key_columns: STRING }, [['OK', columns.join(', ')]], { version });
  },

  async backfill({ table: name, adds, columns, source }, context) {
    requireDistinct(columns);
    const { table, description, fields } = await context.pin(name);
    const offered = await context.describe(`TABLE ${renderName(source)}`);
    if (!offered.some((field) => sameName(field.name, '_rowaddr')))
      throw invalidInput(`${source.join('.')} needs the column _rowaddr of ${table.name}`);
    const given = columns.map((column) => fieldNamed(offered, column, source.join('.')));
    if (adds) requireStorable(given);
    const items = given.map((field) => {
      const column = adds
        ? field
        : fieldNamed(
            fields.filter(({ hidden }) => !hidden),
            field.name,
            table.name,
          );
      return `${assigned(quoteName(field.name), field.type, column, true)} AS ${quoteName(column.name)}`;
    });
    const query = await context.resolver.prepare(
      `SELECT ${items.join(', ')}, _rowaddr AS _rowaddr FROM ${renderName(source)}`,
    );
    const { version } = await context.write(query, {
      kind: adds ? 'addColumns' : 'updateColumns',
      table,
      version: description.version,
    });
    return noRows({ version });
  },

  async dropColumns({ table: name, columns, ifExists }, context) {
    const { table, fields } = await context.pin(name);
    const dropped = columns.filter((column) => !ifExists || hasField(fields, column));
    return noRows(
      dropped.length === 0 ? undefined : await table.dropColumns(dropped.map(renderName), context.abortable),
    );
  },

  async alterColumn(statement, context) {
    const { column, name, type, declared, dimension, nullable } = statement;
    const { signal, onProgress } = context.call;
    const { table, fields } = await context.pin(statement.table);
    const field = column.length === 1 ? fieldNamed(fields, column[0], table.name) : undefined;
    const from = field?.type;
    if (field?.type.kind === 'string' && type?.kind === 'string' && field.declared !== declared) {
      const columns = [{ path: quoteName(field.name), metadata: { [DECLARED_KEY]: declared ?? null } }];
      return noRows(await table.updateMetadata({ columns, signal }));
    }
    if (type && from && dimension === undefined && !isWidening(from, type))
      throw invalidInput(
        `The column '${column[0]}' cannot go from ${typeText(from)} to ${typeText(type)}. A type can only be widened`,
      );
    const plain = type && arrowTypeOf(type);
    const stored = plain && dimension ? new FixedSizeList(dimension, new Field('item', plain, true)) : plain;
    const change = { name, nullable, type: stored, signal, onProgress };
    return noRows(await table.alterColumn(renderName(column), change));
  },

  setProperties: async ({ table, properties }, context) =>
    noRows(await (await context.table(table)).setProperties(Object.fromEntries(properties), context.abortable)),
};

function isWidening(from: SqlType, to: SqlType): boolean {
  const wider = widerType(from, to, false);
  return wider !== undefined && sameShape(wider, to);
}
