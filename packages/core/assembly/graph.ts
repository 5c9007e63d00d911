// Hierarchical graphs of near neighbours (HNSW). src/indices/ivf/graph/graph-memory.ts lays one out, and fills in `Graph`.
import { dot, sumLanes, sumTerms } from './distances';
import { sumByteGaps, sumEntries, sumWeightedBytes } from './quantized';

// How a code is measured from a target, in the order of `Gauge`. The first two take another code as the target.
const BYTE_GAPS = 0;
const BYTE_PRODUCTS = 1;
const WEIGHTS = 2;
const TABLE = 3;
const FLOAT_GAPS = 4;
const FLOAT_PRODUCTS = 5;

/** A lone node can end in a cluster next to the right one, from which no link of the lowest level leads out. */
const DESCENT_WIDTH: usize = 6;

@unmanaged
class Graph {
  rows: u32;
  codes: usize;
  codeBytes: usize;
  /** Lists of `listBytes` each: a count and then nodes. Each node's lowest comes first, and then the upper ones. */
  links: usize;
  listBytes: usize;
  /** For each node and one more, how many upper lists come before its own. */
  upper: usize;
  /** For each node, the last walk that met it. */
  visits: usize;
  /** Keys, nearest first. */
  beam: usize;
  /** Room for one key more than a list has nodes. */
  spare: usize;
  entry: u32;
  gauge: i32;
  /** Added to each byte under BYTE_PRODUCTS. */
  shift: i32;
  walks: u32;
  /** Keeps the loads that only warm the processor's cache from being optimised away. */
  warmed: u32;
}

@inline
function codeOf(graph: Graph, node: u32): usize {
  return graph.codes + <usize>node * graph.codeBytes;
}

@inline
function levelOf(graph: Graph, node: u32): i32 {
  const at = graph.upper + (<usize>node << 2);
  return load<i32>(at, 4) - load<i32>(at);
}

@inline
function listOf(graph: Graph, node: u32, level: i32): usize {
  const list = level == 0 ? node : graph.rows + load<u32>(graph.upper + (<usize>node << 2)) + level - 1;
  return graph.links + <usize>list * graph.listBytes;
}

function sumShiftedProducts(a: usize, b: usize, length: usize, shift: i32): f32 {
  const shifts = i16x8.splat(<i16>shift);
  let lanes = f32x4.splat(0), at: usize = 0;
  for (; at + 16 <= length; at += 16) {
    const low = i32x4.dot_i16x8_s(i16x8.add(v128.load8x8_u(a + at), shifts), i16x8.add(v128.load8x8_u(b + at), shifts));
    const high = i32x4.dot_i16x8_s(i16x8.add(v128.load8x8_u(a + at, 8), shifts), i16x8.add(v128.load8x8_u(b + at, 8), shifts));
    lanes = f32x4.add(lanes, f32x4.convert_i32x4_s(i32x4.add(low, high)));
  }
  let sum = sumLanes(lanes);
  for (; at < length; at++) sum += <f32>((<i32>load<u8>(a + at) + shift) * (<i32>load<u8>(b + at) + shift));
  return sum;
}

function distanceOf(graph: Graph, target: usize, code: usize): f32 {
  const gauge = graph.gauge, bytes = graph.codeBytes;
  if (gauge == BYTE_GAPS) return sumByteGaps(target, code, bytes);
  if (gauge == BYTE_PRODUCTS) return -sumShiftedProducts(target, code, bytes, graph.shift);
  if (gauge == WEIGHTS) return sumWeightedBytes(target, code, bytes);
  if (gauge == TABLE) return sumEntries(target, code, bytes);
  if (gauge == FLOAT_GAPS) return sumTerms(true, target, code, bytes);
  return -dot(target, code, bytes) / (gauge == FLOAT_PRODUCTS ? 1 : sqrt<f32>(dot(code, code, bytes)));
}

/** A key orders by distance and then by node. Its lowest bit says whether the node's links have been followed. */
@inline
function keyOf(graph: Graph, target: usize, node: u32): u64 {
  const bits = reinterpret<i32>(distanceOf(graph, target, codeOf(graph, node)));
  return (<u64><u32>(bits ^ ((bits >> 31) | i32.MIN_VALUE)) << 32) | <u64>(node << 1);
}

@inline
function nodeIn(key: u64): u32 {
  return <u32>key >> 1;
}

@inline
function distanceIn(key: u64): f32 {
  const bits = <i32>(key >> 32);
  return reinterpret<f32>(bits ^ ((~bits >> 31) | i32.MIN_VALUE));
}

/** Puts a key in its place at or before `at`, whose own key is lost. Gives that place. */
@inline
function placeKey(keys: usize, at: usize, key: u64): usize {
  for (; at > keys && load<u64>(at - 8) > key; at -= 8) store<u64>(at, load<u64>(at - 8));
  store<u64>(at, key);
  return at;
}

/** From the beam's first `size` nodes, follows the links of one level until the nearest `width` have no better ones. */
function walk(graph: Graph, target: usize, level: i32, size: usize, width: usize): usize {
  const beam = graph.beam, visits = graph.visits, unmet = graph.spare, mark = ++graph.walks, full = beam + width * 8;
  let end = beam + size * 8, warmed: u32 = 0;
  for (let at = beam; at < end; at += 8) {
    store<u64>(at, load<u64>(at) & ~1);
    store<u32>(visits + (<usize>nodeIn(load<u64>(at)) << 2), mark);
  }
  for (let next = beam; next < end; ) {
    const nearest = load<u64>(next);
    store<u64>(next, nearest | 1);
    next += 8;
    if (nearest & 1) continue;
    let link = listOf(graph, nodeIn(nearest), level), unmetEnd = unmet;
    for (const last = link + (<usize>load<u32>(link) << 2); link < last; link += 4) {
      const node = load<u32>(link, 4), visit = visits + (<usize>node << 2);
      store<u32>(unmetEnd, node);
      unmetEnd += <usize>(load<u32>(visit) != mark) << 2;
      store<u32>(visit, mark);
    }
    // WebAssembly cannot prefetch, but loads that nothing waits for do overlap.
    for (let at = unmet; at < unmetEnd; at += 4) {
      const code = codeOf(graph, load<u32>(at));
      warmed ^= load<u32>(code) ^ load<u32>(code, 60) ^ load<u32>(code + graph.codeBytes - 1);
    }
    for (let at = unmet; at < unmetEnd; at += 4) {
      const key = keyOf(graph, target, load<u32>(at));
      if (end < full) end += 8;
      else if (key > load<u64>(end - 8)) continue;
      next = min(next, placeKey(beam, end - 8, key));
    }
  }
  graph.warmed = warmed;
  return (end - beam) / 8;
}

/** Leaves in the beam the nodes of `level` that the levels above it lead to. Gives how many. */
function descend(graph: Graph, target: usize, level: i32, width: usize): usize {
  let size: usize = 1;
  store<u64>(graph.beam, keyOf(graph, target, graph.entry));
  for (let above = levelOf(graph, graph.entry); above > level; above--) {
    size = walk(graph, target, above, size, min(width, DESCENT_WIDTH));
  }
  return size;
}

/** Fills the beam with up to `width` pairs of a node and its distance, nearest first. Gives how many. */
export function searchGraph(address: usize, target: usize, width: usize): usize {
  const graph = changetype<Graph>(address);
  if (graph.walks > 1 << 30) {
    memory.fill(graph.visits, 0, <usize>graph.rows << 2);
    graph.walks = 0;
  }
  const size = walk(graph, target, 0, descend(graph, target, 0, width), width);
  for (let at = graph.beam, end = at + size * 8; at < end; at += 8) {
    const key = load<u64>(at);
    store<u32>(at, nodeIn(key));
    store<f32>(at, distanceIn(key), 4);
  }
  return size;
}

/**
 * Keeps, nearest first, the nodes that no node already kept is nearer to, so that the links go in all directions. Gives
 * how many those are. The nearest of the others follow them, until the list has `least`.
 */
function chooseLinks(graph: Graph, keys: usize, size: usize, least: u32, most: u32, list: usize): u32 {
  let count: u32 = 0, end = keys;
  for (; end < keys + size * 8 && count < most; end += 8) {
    const key = load<u64>(end), code = codeOf(graph, nodeIn(key)), distance = distanceIn(key);
    let kept: u32 = 0, isCopy = false;
    for (; kept < count; kept++) {
      const between = distanceOf(graph, code, codeOf(graph, load<u32>(list + (<usize>kept << 2), 4)));
      // Copies of one vector would otherwise fill each other's lists, and cut themselves off.
      isCopy = between == 0 && graph.gauge == BYTE_GAPS;
      if (between < distance || isCopy) break;
    }
    // The lowest bit now says whether it is a spare.
    store<u64>(end, (key & ~1) | <u64>(kept < count && !isCopy));
    if (kept == count) store<u32>(list + (<usize>++count << 2), nodeIn(key));
  }
  const diverse = count;
  for (; keys < end && count < least; keys += 8) {
    if (load<u64>(keys) & 1) store<u32>(list + (<usize>++count << 2), nodeIn(load<u64>(keys)));
  }
  store<u32>(list, count);
  return diverse;
}

/** Puts the keys of a node's list in `spare`, nearest first. Gives their end. */
function rankLinks(graph: Graph, node: u32, list: usize): usize {
  let end = graph.spare;
  for (const last = list + (<usize>load<u32>(list) << 2); list < last; list += 4, end += 8) {
    placeKey(graph.spare, end, keyOf(graph, codeOf(graph, node), load<u32>(list, 4)));
  }
  return end;
}

function linkBack(graph: Graph, from: u32, to: u32, level: i32, least: u32, most: u32): void {
  const list = listOf(graph, from, level), count = load<u32>(list);
  if (count < most) {
    store<u32>(list + (<usize>count << 2), to, 4);
    store<u32>(list, count + 1);
    return;
  }
  placeKey(graph.spare, rankLinks(graph, from, list), keyOf(graph, codeOf(graph, from), to));
  chooseLinks(graph, graph.spare, count + 1, least, most, list);
}

/** Links the nodes from `first` up to `end` to those before them. A list has up to `m` links, or twice that at level 0. */
export function insertNodes(address: usize, first: u32, end: u32, m: u32, width: usize): void {
  const graph = changetype<Graph>(address);
  for (let node = first; node < end; node++) {
    const code = codeOf(graph, node), own = levelOf(graph, node), top = levelOf(graph, graph.entry);
    for (let level = min(own, top), size = descend(graph, code, own, width); level >= 0; level--) {
      size = walk(graph, code, level, size, width);
      const list = listOf(graph, node, level), most = level == 0 ? 2 * m : m;
      const diverse = chooseLinks(graph, graph.beam, size, most / 2, most, list);
      for (let link = list, last = list + (<usize>diverse << 2); link < last; link += 4) {
        linkBack(graph, load<u32>(link, 4), node, level, most / 2, most);
      }
    }
    if (own > top) graph.entry = node;
  }
}

/** Orders the lists of some nodes by distance, and writes those distances in `out`, which is laid out as the links are. */
export function sortLinks(address: usize, first: u32, end: u32, out: usize): void {
  const graph = changetype<Graph>(address);
  for (let node = first; node < end; node++) {
    for (let level = levelOf(graph, node); level >= 0; level--) {
      let link = listOf(graph, node, level);
      for (let at = graph.spare, last = rankLinks(graph, node, link); at < last; at += 8, link += 4) {
        store<u32>(link, nodeIn(load<u64>(at)), 4);
        store<f32>(out + link - graph.links, distanceIn(load<u64>(at)), 4);
      }
    }
  }
}
