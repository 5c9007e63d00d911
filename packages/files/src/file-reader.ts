import type { PennonError } from '@pennon/core';
import { type ColumnBatch, invalidInput } from '@pennon/core/internal';
import type { Field } from 'apache-arrow';
import type { FileOptions, InputFormat } from './options.js';
import type { ByteSource, Content } from './source.js';
import type { Shape } from './values/shape.js';

export interface InputFile {
  readonly name: string;
  readonly format: InputFormat;
  readonly source: ByteSource;
  /** After any gzip is undone. */
  readonly content: Content;
  readonly options: FileOptions;
}

/** A column of a file that declares its types has a `field`; one of a text file has the `shape` of its values. */
export type FileColumn =
  | { readonly name: string; readonly field: Field; readonly shape?: undefined }
  | { readonly name: string; readonly shape: Shape; readonly field?: undefined };

/** A file whose columns are known. */
export interface FileReader {
  readonly file: InputFile;
  readonly columns: readonly FileColumn[];
  readonly metadata?: Map<string, string>;
  /** Reads the `wanted` columns as the given fields. What can be refused without reading is refused at once. */
  read(wanted: readonly WantedColumn[]): AsyncIterable<ColumnBatch>;
}

export interface WantedColumn {
  /** Its place among the reader's columns. */
  readonly index: number;
  readonly field: Field;
}

export interface Place {
  readonly line?: number;
  /** A column's name, or a position in the line. */
  readonly column?: string | number;
}

export function refusal(file: InputFile, place: Place, problem: string): PennonError {
  return invalidInput(`${describePlace(file, place)}: ${problem}`);
}

export function notify(file: InputFile, place: Place, message: string): void {
  file.options.onNotice?.(`${describePlace(file, place)}: ${message}`);
}

function describePlace({ name }: InputFile, { line, column }: Place): string {
  const columnText = typeof column === 'string' ? quoted(column) : column;
  return `${name}${line === undefined ? '' : `, line ${line}`}${column === undefined ? '' : `, column ${columnText}`}`;
}

/** Text from a file, short enough for a message. */
export function quoted(text: string): string {
  return `'${text.length > 60 ? `${text.slice(0, 57)}...` : text}'`;
}
