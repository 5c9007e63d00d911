// Hadoop's writers end a folder with `_SUCCESS`, and some put JSON in it. Ours holds what text and folder names cannot: the types.
import type { StorePath } from '@pennon/core/adapter';
import type { Schema } from 'apache-arrow';
import { schemaOfText, schemaText } from '../schema-text.js';

export const RECEIPT = '_SUCCESS';
/** As a Parquet file names its writer. */
export const CREATED_BY = 'pennon version 1';
const WRITER = 'pennon';
const LARGEST_RECEIPT = 16 << 20;

export interface Receipt {
  /** It is part of the name of each of the export's files. */
  readonly id: string;
  readonly rows: number;
  readonly schema: Schema;
}

export function receiptBytes({ id, rows, schema }: Receipt): Uint8Array {
  return Buffer.from(`${JSON.stringify({ writer: WRITER, version: 1, id, rows, schema: schemaText(schema) })}\n`);
}

/** Undefined for that of another writer. */
export async function readReceipt(
  { store, path }: StorePath,
  call: { signal?: AbortSignal },
): Promise<Receipt | undefined> {
  const size = (await store.head(path, call))?.size ?? 0;
  if (size === 0 || size > LARGEST_RECEIPT) return undefined;
  const { bytes } = await store.get(path, call);
  try {
    const { writer, version, id, rows, schema: text } = JSON.parse(Buffer.from(bytes).toString());
    if (writer !== WRITER || version !== 1 || typeof id !== 'string') return undefined;
    const schema = await schemaOfText(text);
    return schema && { id, rows, schema };
  } catch {
    return undefined;
  }
}
