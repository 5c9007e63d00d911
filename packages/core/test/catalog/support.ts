import { onTestFinished } from 'vitest';
import { loadAdapter } from '../../src/catalog/load-adapter.js';
import { openCatalog } from '../../src/index.js';

export const rows = (...labels) => labels.map((label) => ({ label }));
export const labelsOf = async (table) => (await (await table).scan().toArray()).map((row) => row.label);

/** A directory catalog in memory. `overrides` gets the real namespace, and gives the calls that replace its own. */
export async function memoryCatalog(properties = {}, overrides = (_real, _context) => ({})) {
  const dir = await loadAdapter('dir');
  const connect = async (settings, context) => {
    const real = await dir.connect(settings, context);
    const replaced = await overrides(real, context);
    const bound = (member) => (typeof member === 'function' ? member.bind(real) : member);
    return new Proxy(real, { get: (_, key) => (key in replaced ? replaced[key] : bound(real[key])) });
  };
  const catalog = await openCatalog({ impl: { ...dir, connect }, root: 'memory://lake', ...properties });
  onTestFinished(() => catalog.close());
  return catalog;
}
