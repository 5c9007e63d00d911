// `takeOffsets` reaches the server as a filter on `_rowoffset`, which the client also asks for, to order the rows by.
import { fromValues, toRecordBatch } from '@pennon/core/internal/arrow';
import { Field, type RecordBatch, Schema, Uint64 } from 'apache-arrow';
import { z } from 'zod';
import { branch, count, flag, text } from '../routes/fields.js';
import { handler, object, tableOf } from '../routes/handler.js';
import { arrowFile } from '../routes/queries.js';

const OFFSET = new Field('_rowoffset', new Uint64(), true);
const FILTER = /^\(?_rowoffset (?:IN \(([\d, ]*)\)|= (\d+))\)?$/;
const ROWS_AT_ONCE = 1024;

export function takesOffsets({ filter }: Readonly<Record<string, unknown>>): boolean {
  return typeof filter === 'string' && FILTER.test(filter);
}

export const takeOffsets = handler(
  {
    branch,
    version: count.optional(),
    filter: text,
    k: z.literal(0),
    prefilter: flag.optional(),
    with_row_id: flag.optional(),
    vector: object({}).optional(),
    columns: object({ column_names: z.array(text) }).optional(),
  },
  async (call, { branch, version: asked, filter, columns: chosen, with_row_id }) => {
    const { signal } = call;
    const version = asked ?? (await (await tableOf(call, { branch })).version({ signal }));
    const table = await tableOf(call, { branch, version });
    const rows = await table.countRows({ signal });
    const offsets = [...new Set(filter.match(/\d+/g)?.map(Number))]
      .filter((offset) => offset < rows)
      .sort((a, b) => a - b);
    const names = chosen?.column_names ?? (await table.schema({ signal })).names.map(String);
    const columns = [...names.filter((name) => name !== OFFSET.name), ...(with_row_id ? ['_rowid'] : [])];
    const options = { columns, blobs: 'bytes', signal } as const;
    const { fields, metadata } = (await table.takeArrow([], options)).schema;
    const at = names.indexOf(OFFSET.name);
    const schema = new Schema(at === -1 ? fields : fields.toSpliced(at, 0, OFFSET), metadata);
    async function* batches(): AsyncGenerator<RecordBatch> {
      while (offsets.length > 0) {
        for (const { numRows: length, data } of (await table.takeArrow(offsets.slice(0, ROWS_AT_ONCE), options))
          .batches) {
          const own = fromValues(offsets.splice(0, length), OFFSET, 0);
          yield toRecordBatch(schema, {
            length,
            columns: at === -1 ? data.children : data.children.toSpliced(at, 0, own),
          });
        }
      }
    }
    return arrowFile(call, schema, batches());
  },
);
