import { readConfigFile } from '@pennon/core';
import { invalidInput } from '@pennon/core/adapter';
import { catalogsOfSparkKeys } from '@pennon/core/internal';
import type { GlobalFlags, Pairs } from './flags.js';

const DEFAULT_CATALOG = 'lance';
const DEFAULT_KEY = 'spark.sql.defaultCatalog';

/** What sets up Spark's catalogs, as opposed to its queries. */
function isCatalogKey(key: string): boolean {
  return /^spark\.(?:sql\.)?cat[a-z]{2,6}\./i.test(key) || [DEFAULT_KEY, 'spark.sql.extensions'].includes(key);
}

/** The catalogs of `--config` and of Spark's keys among `--conf`, which win, and the rest of `--conf`. */
export async function catalogsOf({
  config,
  conf = {},
}: GlobalFlags): Promise<{ catalogs: Map<string, Pairs>; conf: Pairs }> {
  const catalogs: Map<string, Pairs> = config === undefined ? new Map() : await readConfigFile(config);
  const pairs = Object.entries(conf);
  const ofCatalogs = new Map(pairs.filter(([key]) => isCatalogKey(key)));
  for (const [name, settings] of catalogsOfSparkKeys(ofCatalogs))
    catalogs.set(name, { ...catalogs.get(name), ...settings });
  if (catalogs.size === 0 && [...ofCatalogs.keys()].some((key) => key.startsWith('spark.sql.catalog.')))
    throw invalidInput('--conf defines no Lance catalog. Its class is org.lance.spark.LanceNamespaceSparkCatalog');
  const first = ofCatalogs.get(DEFAULT_KEY);
  if (catalogs.size === 0) catalogs.set(conf.name ?? DEFAULT_CATALOG, {});
  if (first !== undefined && !catalogs.has(first))
    throw invalidInput(`${DEFAULT_KEY} names no Lance catalog. Known: ${[...catalogs.keys()].join(', ')}`);
  const ofCluster = pairs.filter(([key]) => /^spark\.(?!sql\.)/.test(key) && !ofCatalogs.has(key));
  if (ofCluster.length > 0) {
    const { report } = await import('./output.js');
    report(`${ofCluster.map(([key]) => key).join(', ')}: passed over, since that sets up Spark itself`);
  }
  return {
    catalogs: new Map([...catalogs].sort(([a], [b]) => Number(b === first) - Number(a === first))),
    conf: Object.fromEntries(pairs.filter((pair) => !ofCatalogs.has(pair[0]) && !ofCluster.includes(pair))),
  };
}
