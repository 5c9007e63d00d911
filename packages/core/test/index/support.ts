import { Field, FixedSizeList, Float32, Int32, Schema } from 'apache-arrow';
import { contextOf } from '../../src/table/table.js';
import { lanceWrite } from '../support/lancedb.js';
import { newTable, range, tablePath, testCatalog } from '../table/support.js';

export function randomFrom(seed) {
  let state = seed;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return (state + 0.5) / 2 ** 32;
  };
}

/** Gives a function that draws vectors around some centres. */
export function clusters(dimension, { centres = 40, seed = 1 } = {}) {
  const random = randomFrom(seed);
  const normal = () => Math.sqrt(-2 * Math.log(random())) * Math.cos(2 * Math.PI * random());
  const all = range(0, centres).map(() => new Float32Array(dimension).map(normal));
  return () => all[Math.floor(random() * centres)].map((value) => value + normal() / 2);
}

export const vectorSchema = (dimension, item = new Float32()) =>
  new Schema([
    new Field('id', new Int32(), true),
    new Field('vector', new FixedSizeList(dimension, new Field('item', item, true)), true),
  ]);

export const vectorRows = (start, end, draw) => range(start, end).map((id) => ({ id, vector: draw() }));

export async function vectorTable(
  count,
  { dimension = 16, item = new Float32(), options = {}, stableRowIds = false } = {},
) {
  const draw = clusters(dimension);
  const rows = vectorRows(0, count, draw);
  const [schema, path] = [vectorSchema(dimension, item), tablePath()];
  if (!stableRowIds) return { table: await newTable(rows, { schema, ...options }), rows, draw };
  await lanceWrite(path, schema, [], { stableRowIds });
  const table = await (await testCatalog()).openPath(path);
  await table.append(rows, options);
  return { table, rows, draw };
}

export function distance(metric, a, b) {
  const dot = (x, y) => Array.from(x).reduce((sum, value, at) => sum + value * y[at], 0);
  if (metric === 'l2') return Array.from(a).reduce((sum, value, at) => sum + (value - b[at]) ** 2, 0);
  return 1 - dot(a, b) / (metric === 'dot' ? 1 : Math.sqrt(dot(a, a) * dot(b, b)));
}

export const nearestIn = (rows, vector, { metric = 'l2', k = 10 } = {}) =>
  rows
    .map(({ id, vector: other }) => ({ id, distance: distance(metric, vector, other) }))
    .sort((a, b) => a.distance - b.distance)
    .slice(0, k)
    .map(({ id }) => id);

export const found = async (table, options) =>
  (await table.search({ columns: ['id'], ...options }).toArray()).map(({ id }) => Number(id));

/** The share of the true neighbours that were found. */
export const recallOf = (answers, truths) =>
  answers.flatMap((ids, at) => ids.filter((id) => truths[at].includes(id))).length / truths.flat().length;

export const indexNamesIn = async (table) =>
  (await contextOf(table).log.latest()).snapshot.indices.map(({ name }) => name);

export const readsIndex = ({ method, path }) =>
  ['get', 'getRanges', 'head'].includes(method) && path.includes('_indices');

export const errorOf = (call) =>
  call.then(
    () => Promise.reject(new Error('It did not fail')),
    (error) => error,
  );
