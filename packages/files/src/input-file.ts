import type { PennonError } from '@pennon/core';
import { invalidInput } from '@pennon/core/adapter';
import type { FileOptions, InputFormat } from './options.js';
import type { Content, Fill, Found } from './source.js';
import type { FileWork } from './work.js';

export interface InputFile {
  readonly name: string;
  readonly format: InputFormat;
  readonly source: Found;
  readonly fill: Fill;
  /** After any gzip is undone. */
  readonly content: Content;
  readonly isCompressed: boolean;
  readonly options: FileOptions;
  readonly work: FileWork;
  /** Reports progress through the source where it is not being read. */
  reach(position: number): void;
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
  if (typeof place.column === 'string') {
    const gist = `${place.column} ${message.replace(/'.*'|-?\d[\d.e+-]*/gs, '')}`;
    if (file.work.told.has(gist)) return;
    file.work.told.add(gist);
  }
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
