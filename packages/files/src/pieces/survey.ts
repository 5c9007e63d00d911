import { isPennonError } from '@pennon/core';
import { runSteps } from '@pennon/core/internal';
import type { InputFile } from '../input-file.js';
import { Declined } from '../kernels/declined.js';
import { bufferOf } from '../source.js';
import type { Text } from '../text/decode.js';
import type { Shape } from '../values/shape.js';
import { TextCursor } from './cursor.js';
import { Buffers, cutPieces, type FindStart } from './cut.js';
import { Evidence, guessesFrom } from './evidence.js';
import type { Parsed, ParsedPiece, Syntax } from './parsed.js';
import { parseTask } from './task.js';

/** A text file, as far as its reader knows it from its first rows. */
export interface Plan {
  readonly file: InputFile;
  readonly text: Text;
  readonly syntax: Syntax;
  /** By key, or by position for CSV. */
  readonly shapes: ReadonlyMap<string, Shape>;
  readonly findStart: FindStart;
  /** The line on which the first piece starts, once `findStart` has found it. */
  firstLine(): number;
  /** Sees each piece before the shapes do. It may decline, as may `onEnd`. */
  onPiece(parsed: ParsedPiece, firstLine: number): void;
  /** `rest` is what follows an array of rows. */
  onEnd(rest: Uint8Array | undefined): void | Promise<void>;
}

export interface Piece {
  readonly start: number;
  readonly size: number;
  readonly isLast: boolean;
  readonly firstLine: number;
  readonly rows: number;
  /** Until it is read, if there was room. */
  kept?: { readonly parsed: Omit<ParsedPiece, 'bytes'>; readonly bytes: number };
}

/** Each piece becomes a batch, and a batch costs the same for each of its columns however few rows it has. */
const COLUMNS_IN_PIECE = 128;
const MOST_WIDENING = 8;

export function buffersFor({ file, shapes }: Pick<Plan, 'file' | 'shapes'>): Buffers {
  const widening = Math.min(Math.ceil(shapes.size / COLUMNS_IN_PIECE), MOST_WIDENING) || 1;
  return new Buffers(file.work.tuning.pieceBytes * widening);
}

/** Fills in the shapes. Gives nothing, and leaves them half filled, if the general reader must take the file. */
export async function surveyPieces(plan: Plan): Promise<Piece[] | undefined> {
  const pieces: Piece[] = [];
  try {
    if (!plan.file.work.tuning.usesKernels) return undefined;
    await plan.onEnd(await survey(plan, pieces));
    return pieces;
  } catch (error) {
    for (const { kept } of pieces) plan.file.work.forget(kept?.bytes ?? 0);
    // Pieces are fetched ahead, so an earlier line may have a fault of its own.
    if (error instanceof Declined || isPennonError(error, 'InvalidInput')) return undefined;
    throw error;
  }
}

async function survey(plan: Plan, pieces: Piece[]): Promise<Uint8Array | undefined> {
  const { file, text, syntax, shapes } = plan;
  const { work } = file;
  const buffers = buffersFor(plan);
  const evidence = new Evidence(syntax.format === 'json');
  let afterRows: Uint8Array | undefined;
  const outcomes = work.inOrder(
    cutPieces(new TextCursor(file, text), syntax, plan.findStart, buffers),
    () => 3 * buffers.size,
    async ({ bytes, start, isLast, rest }) => {
      afterRows = rest;
      if (!text.isStoredAsIs && start > file.source.size) work.expect(bytes.length);
      const purpose = work.hasRoomToKeep(4 * bytes.length) ? 'both' : 'survey';
      const input = { bytes, isLast, syntax, requests: guessesFrom(shapes), purpose } as const;
      return { start, isLast, purpose, parsed: await work.run(parseTask, input, [bytes.buffer]) };
    },
  );
  let line: number | undefined;
  for await (const { start, isLast, purpose, parsed } of outcomes) {
    if (!parsed) throw new Declined();
    const firstLine: number = line ?? plan.firstLine();
    line = firstLine + parsed.lineCount;
    plan.onPiece(parsed, firstLine);
    const { bytes, ...rest } = parsed;
    const lineOf = (row: number): number => firstLine + parsed.lines[row];
    let size = parsed.lines.byteLength;
    for (const [key, column] of parsed.columns) {
      await runSteps(evidence.add(shapes.get(key) as Shape, column, bufferOf(bytes), lineOf), work.yielder);
      size += sizeOf(column);
    }
    const kept = purpose === 'both' && work.keep(size) ? { parsed: rest, bytes: size } : undefined;
    pieces.push({ start, size: bytes.length, isLast, firstLine, rows: parsed.lines.length, kept });
    buffers.giveBack(bytes);
  }
  return afterRows;
}

/** The objects around its buffers count too, since a wide file has many. */
const OBJECT_BYTES = 512;

function sizeOf(parsed: Parsed): number {
  let size = OBJECT_BYTES;
  for (const part of Object.values(parsed)) if (ArrayBuffer.isView(part)) size += part.byteLength;
  if (parsed.form === 'list') size += sizeOf(parsed.item);
  if (parsed.form === 'struct') for (const field of parsed.fields.values()) size += sizeOf(field);
  return size;
}
