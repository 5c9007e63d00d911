// A schema as Arrow's writers keep it in a Parquet file: its IPC message, in base 64.
import { decodeIpc, encodeIpc } from '@pennon/core/internal/arrow';
import type { Schema } from 'apache-arrow';

const END_OF_STREAM = Uint8Array.of(255, 255, 255, 255, 0, 0, 0, 0);

export function schemaText(schema: Schema): string {
  return Buffer.from(encodeIpc(schema, [], 'stream').subarray(0, -END_OF_STREAM.length)).toString('base64');
}

/** Undefined if it is damaged, or has types that we do not know. */
export async function schemaOfText(text: string): Promise<Schema | undefined> {
  const decoded = await decodeIpc(Buffer.concat([Buffer.from(text, 'base64'), END_OF_STREAM])).catch(() => undefined);
  return decoded?.schema;
}
