import { runAhead } from '@pennon/core/internal';
import { adoptSchema } from '@pennon/core/internal/arrow';
import { Schema } from 'apache-arrow';
import { usableNames } from '../names.js';
import type { FileOptions } from '../options.js';
import type { Found } from '../source.js';
import { type FileWork, hasRoomForFile } from '../work.js';
import { packingOf } from './format.js';

/** Puts the files of each archive in its place. */
export async function unpackAll(files: readonly Found[], options: FileOptions, work: FileWork): Promise<Found[]> {
  const found: Found[][] = [];
  const look = async (file: Found) => ({ file, packing: await packingOf(file) });
  for await (const { file, packing } of runAhead(files, look, hasRoomForFile))
    found.push(packing ? await (await import('./unpack.js')).unpack(file, packing, options, work) : [file]);
  return found.flat();
}

/** The columns that were exported, if the files are those of one export and no option asks for others. */
export function exportedSchema(sources: readonly Found[], options: FileOptions): Schema | undefined {
  const schema = sources[0].origin?.exported;
  if (!schema || options.type || options.partitions === false || options.headerLine === 0) return undefined;
  if (sources.some(({ origin }) => origin?.exported !== schema)) return undefined;
  const names = usableNames(schema.fields.map(({ name }) => name));
  const fields = schema.fields.map((field, at) => field.clone({ name: names[at] }));
  return adoptSchema(new Schema(fields, schema.metadata));
}
