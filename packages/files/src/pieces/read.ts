import { isPennonError, PennonError } from '@pennon/core';
import { type ColumnBatch, concatData } from '@pennon/core/internal/arrow';
import type { Data, Field } from 'apache-arrow';
import type { InputFile } from '../input-file.js';
import { bufferOf } from '../source.js';
import type { ColumnBuilder } from '../values/build.js';
import { takesEmptyText } from '../values/build-leaves.js';
import type { Shape } from '../values/shape.js';
import { TextCursor } from './cursor.js';
import type { Buffers } from './cut.js';
import { CELLS_IN_STEP, valueAt } from './evidence.js';
import type { ParsedPiece, Request, TextColumn } from './parsed.js';
import { dataOf, requestFor } from './readings.js';
import { buffersFor, type Piece, type Plan } from './survey.js';
import { parseTask } from './task.js';

/** A column to read, with the general builder that takes what the kernels do not. */
export interface TextColumnPlan {
  readonly key: string;
  readonly shape: Shape;
  readonly field: Field;
  readonly build: ColumnBuilder;
}

type Columns = Omit<ParsedPiece, 'bytes'>;

/** A piece, with the columns that what was kept of it gives, and its text if others are lacking. */
interface Job {
  readonly piece: Piece;
  readonly found: (Data | undefined)[];
  readonly bytes?: Uint8Array<ArrayBuffer>;
}

/** `general` reads the same columns without the kernels. */
export async function* readPieces(
  plan: Plan,
  pieces: readonly Piece[],
  wanted: readonly TextColumnPlan[],
  general: () => AsyncIterable<ColumnBatch>,
): AsyncGenerator<ColumnBatch> {
  try {
    yield* new PieceReader(plan, wanted).read(pieces);
  } catch (error) {
    // Of several bad values, which one is named must not depend on where the file was cut.
    if (isPennonError(error, 'InvalidInput')) for await (const _ of general()) await plan.file.work.yielder.step();
    throw error;
  }
}

function changed({ name }: InputFile): PennonError {
  return new PennonError('Io', `Cannot read ${name}: it changed while it was being read`);
}

class PieceReader {
  private readonly buffers: Buffers;
  private readonly asWritten: Request;
  private readonly requests: readonly (Request | undefined)[];

  constructor(
    private readonly plan: Plan,
    private readonly wanted: readonly TextColumnPlan[],
  ) {
    this.buffers = buffersFor(plan);
    this.asWritten = { as: plan.syntax.format === 'csv' ? 'text' : 'json' };
    this.requests = wanted.map(({ field, shape }) => requestFor(field.type, shape));
  }

  read(pieces: readonly Piece[]): AsyncIterable<ColumnBatch> {
    return this.plan.file.work.inOrder(
      this.jobs(pieces.filter(({ rows }) => rows > 0)),
      ({ piece }) => 3 * piece.size,
      (job) => this.complete(job),
    );
  }

  private async *jobs(pieces: readonly Piece[]): AsyncGenerator<Job> {
    const { file, text } = this.plan;
    const cursor = new TextCursor(file, text);
    try {
      for (const piece of pieces) {
        const { kept } = piece;
        piece.kept = undefined;
        file.work.forget(kept?.bytes ?? 0);
        const found = this.wanted.map((): Data | undefined => undefined);
        if (kept) await this.gather(found, piece, kept.parsed, false);
        const bytes = found.includes(undefined) ? this.buffers.take(piece.size) : undefined;
        if (bytes && (await cursor.fill(bytes, piece.start)) < piece.size) throw changed(file);
        if (text.isStoredAsIs) file.reach(piece.start + piece.size);
        yield { piece, found, bytes };
      }
    } finally {
      await cursor.close();
    }
  }

  private async complete({ piece, found, bytes }: Job): Promise<ColumnBatch> {
    const { file, syntax } = this.plan;
    for (let round = 0; bytes && found.includes(undefined); round++) {
      const requests = new Map<string, Request>();
      this.wanted.forEach(({ key }, at) => {
        if (!found[at]) requests.set(key, (round === 0 && this.requests[at]) || this.asWritten);
      });
      const input = { bytes, isLast: piece.isLast, syntax, requests, purpose: 'read' } as const;
      const parsed: ParsedPiece | undefined = await file.work.run(parseTask, input, [bytes.buffer]);
      if (parsed?.lines.length !== piece.rows) throw changed(file);
      await this.gather(found, piece, parsed, true);
      bytes = parsed.bytes;
    }
    if (bytes) this.buffers.giveBack(bytes);
    return { length: piece.rows, columns: found as Data[] };
  }

  /** `wasAsked` says that the kernels have had their try at the wanted types. */
  private async gather(found: (Data | undefined)[], piece: Piece, parsed: Columns, wasAsked: boolean): Promise<void> {
    for (const [at, column] of this.wanted.entries()) {
      if (found[at]) continue;
      await this.plan.file.work.yielder.step();
      const cells = parsed.columns.get(column.key);
      found[at] = dataOf(cells, piece.rows, column.field, column.shape);
      if (found[at]) continue;
      const isWritten = cells?.form === 'json' || cells?.form === 'text';
      if (isWritten && (wasAsked || !this.requests[at])) found[at] = await this.build(column, cells, piece, parsed);
      else if (!cells || cells.form === 'null') found[at] = await this.build(column, undefined, piece, parsed);
    }
  }

  private async build(
    column: TextColumnPlan,
    cells: TextColumn | undefined,
    piece: Piece,
    { lines }: Columns,
  ): Promise<Data> {
    const { file, syntax } = this.plan;
    const bytes = cells && bufferOf(cells.bytes);
    const keepsEmpty = syntax.format === 'json' || takesEmptyText(column.field.type);
    const parts: Data[] = [];
    for (let start = 0; start < piece.rows; start += CELLS_IN_STEP) {
      await file.work.yielder.step();
      const stepLines = Array.from(lines.subarray(start, start + CELLS_IN_STEP), (line) => piece.firstLine + line);
      const values = stepLines.map((_, row) => {
        const value = cells && bytes ? valueAt(cells, bytes, start + row) : null;
        return value === '' && !keepsEmpty ? null : value;
      });
      parts.push(column.build(values, stepLines));
    }
    return concatData(column.field.type, parts);
  }
}
