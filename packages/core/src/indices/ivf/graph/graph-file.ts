// `index.idx` holds the graphs partition by partition, then level by level from 0, with a row for each node of a level.
import { type Data, Field, Float32, List, Uint32 } from 'apache-arrow';
import { bytesOf, fixedWidthData, listData } from '../../../arrow/data.js';
import { offsetsOf } from '../../../arrow/offsets.js';
import { corrupt } from '../../../errors.js';
import type { Yielder } from '../../../exec/yielding.js';
import type { IndexFile } from '../../segment/segment-files.js';
import type { BuiltGraph } from './build-graph.js';
import { type Graph, type GraphShape, levelOf, listOf, MOST_LEVELS, MOST_LINKS, rowsOf, upperOf } from './graph.js';

const NODES = new Field('__vector_id', new Uint32(), true);
const LINKS = new Field('__neighbors', new List(new Field('item', new Uint32(), true)), true);
const DISTANCES = new Field('_distance', new List(new Field('item', new Float32(), true)), true);
export const GRAPH_FIELDS: readonly Field[] = [NODES, LINKS, DISTANCES];
const LINKS_AT_ONCE = 1 << 18;

/** Where a partition's graph is in the file. */
export interface StoredGraph {
  readonly entry: number;
  /** The row at which each level starts, and that after the last. */
  readonly levelStarts: readonly number[];
}

/** An entry of Lance's `lance:hnsw`. */
interface GraphMetadata {
  readonly entry_point: number;
  readonly params: { max_level: number; m: number; ef_construction: number; prefetch_distance: number };
  readonly level_offsets: readonly number[];
}

/** A partition with no rows may have no entry. */
export function parseGraphs(
  text: string,
  firstRows: readonly number[],
): { shape: GraphShape | undefined; graphs: (StoredGraph | undefined)[] } {
  const all = (JSON.parse(text) as string[]).map((one) =>
    one === '' ? undefined : (JSON.parse(one) as GraphMetadata),
  );
  const graphs = firstRows.map((first, at) => {
    const { entry_point: entry = 0, level_offsets: offsets = [] } = all[at] ?? {};
    const isSound = offsets.every((offset, level) => Number.isInteger(offset) && offset >= (offsets[level - 1] ?? 0));
    if (!isSound || offsets.length > MOST_LEVELS + 1) throw corrupt('The levels of a graph are out of order');
    return offsets.at(-1) ? { entry, levelStarts: offsets.map((offset) => first + offset) } : undefined;
  });
  const params = all[graphs.findIndex(Boolean)]?.params;
  return {
    shape: params && { m: params.m, efConstruction: params.ef_construction, maxLevel: params.max_level },
    graphs,
  };
}

export function isSoundShape({ m, efConstruction, maxLevel }: GraphShape): boolean {
  const isWithin = (value: number, most: number): boolean => Number.isInteger(value) && value > 0 && value <= most;
  return isWithin(m, MOST_LINKS) && isWithin(maxLevel, MOST_LEVELS) && isWithin(efConstruction, 1 << 20);
}

/** `allocate` gives room for the links. No link that is kept leads outside its level, so a walk needs no checks. */
export async function readGraph<G extends Graph>(
  file: IndexFile,
  { entry, levelStarts }: StoredGraph,
  rows: number,
  allocate: (upper: Uint32Array, entry: number) => G,
  yielder: Yielder,
): Promise<G> {
  const outside = (): Error => corrupt('A graph names a row that its partition does not have');
  if (!(Number.isInteger(entry) && entry >= 0 && entry < rows)) throw outside();
  const levels = new Uint8Array(rows);
  const members: Uint32Array[] = [];
  for (let level = 0; level + 1 < levelStarts.length; level++) {
    const nodes = wordsOf(await file.read(NODES.name, [{ start: levelStarts[level], end: levelStarts[level + 1] }]));
    for (let at = 0; at < nodes.length; at++) {
      if (nodes[at] >= rows) throw outside();
      levels[nodes[at]] = level;
    }
    members.push(nodes);
  }
  const graph = allocate(await upperOf(rows, (node) => levels[node], yielder), entry);
  const { links, stride } = graph;
  for (const [level, nodes] of members.entries()) {
    for (let done = 0, step = Math.ceil(LINKS_AT_ONCE / stride); done < nodes.length; done += step) {
      const [start, count] = [levelStarts[level] + done, Math.min(step, nodes.length - done)];
      const lists = await file.read(LINKS.name, [{ start, end: start + count }]);
      const [offsets, others] = [offsetsOf(lists), wordsOf(lists.children[0])];
      for (let row = 0; row < count; row++) {
        const list = listOf(graph, nodes[done + row], level);
        let size = 0;
        for (let at = offsets[row]; at < offsets[row + 1] && size < stride - 1; at++) {
          if (others[at] >= rows) throw outside();
          if (level === 0 || levels[others[at]] >= level) links[list + ++size] = others[at];
        }
        links[list] = size;
      }
      await yielder.step();
    }
  }
  return graph;
}

function wordsOf(column: Data | undefined): Uint32Array {
  if (column?.values instanceof Uint32Array) return column.values;
  throw corrupt('Its graphs are not of 32-bit numbers');
}

/** Gives a graph's rows. Then `metadata` has been given its entry of `lance:hnsw`. */
export function* graphBatches(shape: GraphShape, built: BuiltGraph | undefined, metadata: string[]): Generator<Data[]> {
  const offsets = [0];
  let nodes = new Uint32Array(built ? rowsOf(built.graph) : 0);
  for (let node = 0; node < nodes.length; node++) nodes[node] = node;
  for (let level = 0; level < shape.maxLevel; level++) {
    offsets.push(offsets[level] + nodes.length);
    if (built === undefined) continue;
    let above = 0;
    for (let done = 0, step = Math.ceil(LINKS_AT_ONCE / built.graph.stride); done < nodes.length; done += step) {
      const some = nodes.slice(done, done + step);
      for (const node of some) if (levelOf(built.graph, node) > level) nodes[above++] = node;
      yield columnsOf(built, some, level);
    }
    nodes = nodes.subarray(0, above);
  }
  const params = { max_level: shape.maxLevel, m: shape.m, ef_construction: shape.efConstruction, prefetch_distance: 2 };
  const entry: GraphMetadata = { entry_point: built?.graph.entry ?? 0, params, level_offsets: offsets };
  metadata.push(JSON.stringify(entry));
}

function columnsOf({ graph, distances, start, factor }: BuiltGraph, nodes: Uint32Array, level: number): Data[] {
  const { links, stride } = graph;
  const offsets = new Int32Array(nodes.length + 1);
  const [others, lengths] = [new Uint32Array(nodes.length * stride), new Float32Array(nodes.length * stride)];
  let count = 0;
  for (let row = 0; row < nodes.length; row++) {
    const list = listOf(graph, nodes[row], level);
    for (let at = list + 1; at <= list + links[list]; at++, count++) {
      others[count] = links[at];
      lengths[count] = start + factor * distances[at];
    }
    offsets[row + 1] = count;
  }
  const listed = ({ type }: Field, values: ArrayBufferView): Data =>
    listData(type, nodes.length, offsets, fixedWidthData(type.children[0].type, count, bytesOf(values)));
  return [fixedWidthData(NODES.type, nodes.length, bytesOf(nodes)), listed(LINKS, others), listed(DISTANCES, lengths)];
}
