// Reads the partitions of a vector index.
import { DataType } from 'apache-arrow';
import { valueBytes } from '../../arrow/data.js';
import { corrupt } from '../../errors.js';
import { type RowIds, rowIdsOf, type SegmentFiles } from '../segment/segment-files.js';
import { widthOf } from './code-windows.js';
import { type Graph, graphBytesOf, linkCountOf, strideOf } from './graph/graph.js';
import { readGraph } from './graph/graph-file.js';
import { copyInSteps, GraphMemory } from './graph/graph-memory.js';
import { LEAST_WALKED_ROWS, type Walkable, widestBeamOf } from './graph/walk.js';
import { CENTROID_FILE, CODE_FILE, type IvfIndex } from './ivf-reader.js';

const READ_BYTES = 4 << 20;
/** A graph and its codes must fit one WebAssembly memory. */
export const MOST_GRAPH_BYTES = 1.8e9;

export interface Partition {
  readonly ids: RowIds;
  readonly codes: Uint8Array;
}

/** A partition as searches share it. */
export interface OpenPartition extends Partition {
  readonly sketch?: Uint8Array;
  readonly walkable?: Walkable;
}

export function cachedPartition(files: SegmentFiles, index: IvfIndex, number: number): Promise<OpenPartition> {
  // Only reading counts as work. Once read, a partition is the index cache's, and all searches share it.
  const load = (): Promise<OpenPartition> =>
    files.memory.during('Reading a partition of a vector index', codeBytesOf(index, number), () =>
      openPartition(files, index, number),
    );
  return files.cached(`partition:${number}`, load, ({ ids, codes, sketch, walkable }) => {
    return 400 + ids.byteLength + (walkable?.memory.workspace.bytes ?? codes).byteLength + (sketch?.byteLength ?? 0);
  });
}

function codeBytesOf({ rowCounts, quantizer }: IvfIndex, number: number): number {
  return rowCounts[number] * (quantizer.codeBytes + 8);
}

async function openPartition(files: SegmentFiles, index: IvfIndex, number: number): Promise<OpenPartition> {
  const { ids, codes } = await readPartition(files, index, number);
  const { quantizer, graph: shape } = index;
  const [rows, stored, walk] = [index.rowCounts[number], index.graphs[number], quantizer.forGraph?.walk];
  if (shape === undefined || stored === undefined || walk === undefined || rows < LEAST_WALKED_ROWS)
    return { ids, codes, sketch: await quantizer.sketchOf?.(codes, files.yielder) };
  const bytes = codes.length + graphBytesOf(shape, rows);
  const hold = files.memory.hold('Reading a graph');
  // A scan needs no graph, and misses nothing.
  if (bytes > MOST_GRAPH_BYTES || bytes > files.cacheLimit || bytes > files.memory.limit / 4) return { ids, codes };
  try {
    hold.grow(bytes);
    const allocate = (upper: Uint32Array, entry: number): GraphMemory => {
      const width = widestBeamOf(quantizer.codeBytes);
      const memory = new GraphMemory({ stride: strideOf(shape), upper }, quantizer.codeBytes, width, walk.targetBytes);
      memory.entry = entry;
      return memory;
    };
    const memory = await files.with(CENTROID_FILE, (file) => readGraph(file, stored, rows, allocate, files.yielder));
    await copyInSteps(codes, memory.codes, files.yielder);
    return { ids, codes: memory.codes, walkable: { memory, targetAt: memory.workspace.allocate(walk.targetBytes) } };
  } finally {
    hold.release();
  }
}

export function readPartition(files: SegmentFiles, index: IvfIndex, number: number): Promise<Partition> {
  const { layout, codeBytes } = index.quantizer;
  const [first, count] = [index.firstRows[number], index.rowCounts[number]];
  const widths = layout.columns.map(widthOf);
  return files.with(CODE_FILE, async (file) => {
    const [ids, stored] = [new Uint32Array(2 * count), widths.map((width) => new Uint8Array(count * width))];
    for (let done = 0, step = Math.ceil(READ_BYTES / (codeBytes + 8)); done < count; done += step) {
      if (done > 0) await files.yielder.step();
      const rows = [{ start: first + done, end: first + Math.min(count, done + step) }];
      const names = ['_rowid', ...layout.columns.map(({ name }) => name)];
      const [someIds, ...columns] = await Promise.all(names.map((name) => file.read(name, rows)));
      ids.set(rowIdsOf(someIds), 2 * done);
      for (const [at, column] of columns.entries()) {
        const bytes = valueBytes(DataType.isFixedSizeList(column.type) ? column.children[0] : column);
        if (bytes.length !== column.length * widths[at]) throw corrupt(`Its codes are not of ${widths[at]} bytes`);
        stored[at].set(bytes, done * widths[at]);
      }
    }
    return { ids, codes: (await layout.unpack?.(stored, files.yielder)) ?? stored[0] };
  });
}

export async function readPartitionGraph(
  files: SegmentFiles,
  index: IvfIndex,
  number: number,
): Promise<Graph | undefined> {
  const [shape, stored] = [index.graph, index.graphs[number]];
  if (shape === undefined || stored === undefined) return undefined;
  const stride = strideOf(shape);
  const allocate = (upper: Uint32Array, entry: number): Graph => ({
    stride,
    upper,
    entry,
    links: new Uint32Array(linkCountOf({ stride, upper })),
  });
  return files.with(CENTROID_FILE, (file) => readGraph(file, stored, index.rowCounts[number], allocate, files.yielder));
}
