import { isUtf8 } from 'node:buffer';
import type { Task } from '@pennon/core/internal';
import { buffersWithin, workerBundle } from '../kernels/bundle.js';
import { Declined } from '../kernels/declined.js';
import { Heap } from '../kernels/heap.js';
import { Converter } from './convert.js';
import type { Parsed, ParsedPiece, PieceInput } from './parsed.js';
import { splitCsv, splitJson } from './split.js';

/** Cells take far more than their text only where many columns are mostly empty. */
const HEAP_BYTES = 384 << 20;
const LINE_FEED = 10;

/** Parses whole rows of CSV or JSON. Gives nothing where the kernels decline. */
export const parseTask: Task<PieceInput, ParsedPiece | undefined> = {
  name: 'parse text',
  bundle: workerBundle,
  buffersOf: (output) => buffersWithin(output),
  async run(input, yielder) {
    const { bytes, syntax, requests, purpose } = input;
    if (!isUtf8(bytes)) return undefined;
    const heap = Heap.borrow(HEAP_BYTES);
    try {
      const start = heap.copyIn(bytes, syntax.format === 'csv' ? LINE_FEED : 0);
      const { rows, columns: places } =
        syntax.format === 'csv'
          ? splitCsv(heap, start, bytes.length, syntax)
          : splitJson(heap, start, bytes.length, syntax, input.isLast);
      const converter = new Converter(heap, start, input);
      const columns = new Map<string, Parsed>();
      for (const [key, place] of places) {
        const request = requests.get(key);
        if (!request && purpose === 'read') continue;
        await yielder.step();
        const mark = heap.kernels.heapTop();
        columns.set(key, converter.column(place, request ?? {}));
        heap.kernels.freeFrom(mark);
      }
      return { ...rows, bytes, columns };
    } catch (error) {
      if (error instanceof Declined) return undefined;
      throw error;
    } finally {
      heap.release();
    }
  },
};
