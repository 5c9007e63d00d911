import { isUtf8 } from 'node:buffer';
import type { Task, Yielder } from '@pennon/core/internal';
import { buffersWithin, workerBundle } from '../../kernels/bundle.js';
import { Declined } from '../../kernels/declined.js';
import { Heap } from '../../kernels/heap.js';
import { unpackerOf } from './codecs.js';
import { pageAt } from './page-header.js';
import { PageDecoder } from './pages.js';
import type { Decoded, DecodedLayer, Leaf, Run } from './runs.js';

/** Decodes runs of Parquet pages. Gives nothing where the kernels decline, or a decompressor fails. */
export const decodeTask: Task<readonly Run[], Decoded[] | undefined> = {
  name: 'decode Parquet',
  bundle: workerBundle,
  buffersOf: (output) => buffersWithin(output),
  async run(runs, yielder) {
    const decoded: Decoded[] = [];
    for (const run of runs) {
      const heap = Heap.borrow(Number.POSITIVE_INFINITY);
      try {
        decoded.push(await decodeRun(heap, run, yielder));
      } catch {
        // An abort is thrown again here.
        await yielder.step();
        return undefined;
      } finally {
        heap.release();
      }
    }
    return decoded;
  },
};

async function decodeRun(heap: Heap, run: Run, yielder: Yielder): Promise<Decoded> {
  const { kernels } = heap;
  const { leaf, entries } = run;
  const total = entries + run.spareEntries;
  const pages = new PageDecoder(heap, leaf, await unpackerOf(heap, run.codec), total);
  if (run.dictionary) pages.add(pageAt(run.dictionary));
  for (let at = 0; pages.entries < total; await yielder.step())
    at += pages.add(pageAt(run.pages.subarray(at))).bytes.length;

  const { definitions, repetitions, mostDefinition } = pages;
  const from = repetitions ? kernels.nextRow(repetitions, 0, total) : 0;
  const to = repetitions ? kernels.nextRow(repetitions, entries, total) : total;
  if ((from > 0 && run.startsChunk) || (run.spareEntries > 0 && to === total && !run.endsChunk)) throw new Declined();
  const valuesIn = (start: number, end: number): number =>
    definitions ? kernels.countLevel(definitions + start, end - start, mostDefinition) : end - start;

  const layers: DecodedLayer[] = [];
  let [depth, slotLevel, present] = [0, 0, 0];
  for (const { isList, isNullable, level } of leaf.layers) {
    const count = to - from;
    present = definitions && heap.newBitmap(count);
    const starts = isList ? kernels.allocate((count + 1) * 4) : 0;
    const length = definitions
      ? kernels.buildLayer(
          definitions + from,
          repetitions && repetitions + from,
          count,
          depth,
          slotLevel,
          level,
          present,
          starts,
        )
      : count;
    const validity = isNullable && present ? heap.validityOut(present, length) : undefined;
    layers.push({ length, validity, offsets: isList ? heap.wordsOut(starts, length + 1) : undefined });
    if (isList) [depth, slotLevel] = [depth + 1, level + 1];
  }
  const last = layers.pop() as DecodedLayer;
  const values = { address: pages.values + valuesIn(0, from) * leaf.width, count: valuesIn(from, to) };
  const { bytes, offsets } = leafBuffers(heap, leaf, values, present, last.length);
  return { layers: [...layers, { ...last, offsets }], bytes };
}

interface Values {
  readonly address: number;
  readonly count: number;
}

function leafBuffers(
  heap: Heap,
  leaf: Leaf,
  values: Values,
  present: number,
  length: number,
): { bytes: Uint8Array; offsets?: Int32Array } {
  const { kernels } = heap;
  const { conversion, outputWidth } = leaf;
  if (conversion === 'null') return { bytes: new Uint8Array(0) };
  let address = converted(heap, leaf, values);
  if (values.count < length) {
    const dense = address;
    address = kernels.allocate(length * outputWidth);
    kernels.spread(dense, outputWidth, present, length, address);
  }
  if (conversion === 'bits') {
    const bits = heap.newBitmap(length);
    kernels.packBits(address, length, bits);
    return { bytes: heap.copyOut(bits, Math.ceil(length / 8)) };
  }
  if (conversion !== 'text' && conversion !== 'binary') return { bytes: heap.copyOut(address, length * outputWidth) };
  const size = kernels.spanBytes(address, length);
  const [starts, joined] = [kernels.allocate((length + 1) * 4), kernels.allocate(size)];
  const splitsCharacter = kernels.joinSpans(address, length, starts, joined);
  const bytes = heap.copyOut(joined, size);
  if (conversion === 'text' && (splitsCharacter || !isUtf8(bytes))) throw new Declined();
  return { bytes, offsets: heap.wordsOut(starts, length + 1) };
}

function converted({ kernels }: Heap, leaf: Leaf, { address, count }: Values): number {
  const { conversion, physical, width, outputWidth, nanosPerUnit = 1 } = leaf;
  if (conversion !== 'resize' && conversion !== 'bigEndian' && conversion !== 'int96') return address;
  const output = kernels.allocate(count * outputWidth);
  if (conversion === 'resize') kernels.resizeIntegers(address, width, count, output, outputWidth);
  else if (conversion === 'int96') kernels.readInt96(address, count, output, nanosPerUnit);
  else kernels.readBigEndian(address, physical === 'BYTE_ARRAY' ? 0 : width, count, output, outputWidth);
  return output;
}
