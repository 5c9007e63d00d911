import { corrupt, unsupported } from '../errors.js';
import { MAGIC, viewOf } from './bytes.js';
import { type FileContainer, readContainer } from './container-reader.js';
import type { DataFileOptions, DataFileReader, DataFileWriter, FileSource, FileVersion } from './data-file.js';
import type { FileOutput } from './file-output.js';
import type { LanceSchema } from './schema.js';
import { versionFromNumbers } from './version.js';

/** One read of this size holds all the metadata of most files. */
const TAIL_SIZE = 32 * 1024;
const SIGNATURE_SIZE = 8;

// Each format loads on first use, since a table has one and start-up time counts.

/** `fieldIds` is the manifest's list for the file, which format 0.1 needs to find its columns. */
export async function openDataFile(
  source: FileSource,
  size: number,
  fieldIds: readonly number[],
): Promise<DataFileReader> {
  const { version, tail } = await readTail(source, size);
  if (version === '0.1') return (await import('./legacy/reader.js')).openLegacyReader(source, size, tail, fieldIds);
  return readerFor(await readContainer(source, version, size, tail));
}

export interface OpenedContainer {
  readonly container: FileContainer;
  readonly reader: DataFileReader;
}

/** For a file that is read by its own schema, as those of an index are. */
export async function openContainer(source: FileSource, size: number): Promise<OpenedContainer> {
  const { version, tail } = await readTail(source, size);
  if (version === '0.1') throw unsupported('A file of format 0.1 can only be read as part of a table');
  const container = await readContainer(source, version, size, tail);
  return { container, reader: await readerFor(container) };
}

async function readTail(source: FileSource, size: number): Promise<{ version: FileVersion; tail: Uint8Array }> {
  if (size < SIGNATURE_SIZE) throw corrupt(`The file is too short for a Lance file, at ${size} bytes`);
  const [tail] = await source.read([{ start: Math.max(0, size - TAIL_SIZE), end: size }]);
  const signature = viewOf(tail.subarray(tail.length - SIGNATURE_SIZE));
  if (signature.getUint32(4, true) !== MAGIC) throw corrupt('The file does not end as a Lance file does');
  return { version: versionFromNumbers(signature.getUint16(0, true), signature.getUint16(2, true)), tail };
}

async function readerFor(container: FileContainer): Promise<DataFileReader> {
  if (container.version === '2.0') return (await import('./v2_0/reader.js')).createArrayReader(container);
  return (await import('./structural/reader.js')).createStructuralReader(container);
}

export async function createDataFileWriter(output: FileOutput, options: DataFileOptions): Promise<DataFileWriter> {
  if (options.version === '0.1') return (await import('./legacy/writer.js')).createLegacyWriter(output, options);
  if (options.version === '2.0') return (await import('./v2_0/writer.js')).createArrayWriter(output, options);
  return (await import('./structural/writer.js')).createStructuralWriter(output, options);
}

/** Refuses the types that the older formats cannot hold, even for a table that has no rows yet. */
export async function requireStorable(schema: LanceSchema, version: FileVersion): Promise<void> {
  if (version !== '0.1' && version !== '2.0') return;
  const { checkField } = await (version === '0.1' ? import('./legacy/limits.js') : import('./v2_0/limits.js'));
  for (const field of schema.fields) checkField(field);
}
