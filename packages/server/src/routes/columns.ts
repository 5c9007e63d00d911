import { PennonError } from '@pennon/core';
import { inContext, unsupported } from '@pennon/core/adapter';
import { z } from 'zod';
import { branch, flag, text } from './fields.js';
import { type Handlers, handler, object, tableToChange } from './handler.js';
import { jsonType, typeFromJson } from './json-schema.js';
import { byColumn } from './rows.js';

const alteration = object({
  path: text,
  rename: text.optional(),
  nullable: flag.optional(),
  data_type: jsonType.optional(),
});

export const COLUMN_HANDLERS = {
  alterTableAddColumns: handler(
    { branch, new_columns: z.array(object({ name: text, expression: text.optional() })).min(1) },
    async (call, { branch, new_columns }) => {
      const pairs = new_columns.map(({ name, expression }) => {
        if (expression === undefined) throw unsupported(`The column '${name}' needs an 'expression'`);
        return [name, expression] as const;
      });
      return (await tableToChange(call, branch)).addColumns({ set: byColumn(pairs), signal: call.signal });
    },
  ),

  alterTableAlterColumns: handler(
    { branch, alterations: z.array(alteration).min(1) },
    async (call, { branch, alterations }) => {
      const changes = alterations.map(({ path, rename, nullable, data_type }) => {
        if (nullable === false) throw unsupported('A column can be made nullable, but not the other way');
        return { path, name: rename, nullable, type: data_type && typeFromJson(data_type) };
      });
      const table = await tableToChange(call, branch);
      let version: number | undefined;
      for (const [done, { path, ...change }] of changes.entries()) {
        try {
          ({ version } = await table.alterColumn(path, { ...change, signal: call.signal }));
        } catch (error) {
          if (done === 0) throw error;
          const { code, message } = inContext(`${done} of the alterations are committed, and the next failed`, error);
          throw new PennonError(code, message, { retryable: false });
        }
      }
      return { version };
    },
  ),

  alterTableDropColumns: handler({ branch, columns: z.array(text).min(1) }, async (call, { branch, columns }) =>
    (await tableToChange(call, branch)).dropColumns(columns, { signal: call.signal }),
  ),
} satisfies Partial<Handlers>;
