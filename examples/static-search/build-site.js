import { existsSync, mkdtempSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { openCatalog } from '@pennon/core';
import dir from '@pennon/namespace-dir';
import { build } from 'vite';
import { fetchWordNet, licenceIn, meaningsIn } from './wordnet.js';

/** Fills the folder at `url` with the table and the page. `dict` holds WordNet's data files, if you have them. */
export async function buildSite(url, dict) {
  const site = fileURLToPath(url);
  // It is written last, so a build that was cut short starts again.
  if (!existsSync(join(site, 'wordnet-licence.txt'))) await writeData(site, dict);
  rmSync(join(site, 'assets'), { recursive: true, force: true });
  await build({
    configFile: false,
    root: fileURLToPath(new URL('page', import.meta.url)),
    base: './',
    define: { TABLE_BYTES: bytesUnder(join(site, 'glosses.lance')) },
    worker: { format: 'es' },
    build: {
      outDir: site,
      emptyOutDir: false,
      reportCompressedSize: false,
      chunkSizeWarningLimit: 1000,
      rolldownOptions: { checks: { pluginTimings: false } },
    },
    logLevel: 'warn',
  });
  return site;
}

async function writeData(site, given) {
  console.log("Writing and indexing WordNet's glosses...");
  const scratch = mkdtempSync(join(tmpdir(), 'wordnet-'));
  const location = join(site, 'glosses.lance');
  const catalog = await openCatalog({ impl: dir, root: site });
  try {
    const dict = given ?? fetchWordNet(scratch);
    rmSync(location, { recursive: true, force: true });
    const table = await catalog.createPath(location, meaningsIn(dict));
    await table.createIndex({ column: 'gloss', type: 'fts' });
    await table.createIndex({ column: 'words', type: 'fts' });
    // A tag also notes the newest version, which spares a reader looking for it.
    await table.createTag('published');
    writeFileSync(join(site, 'wordnet-licence.txt'), licenceIn(dict));
  } finally {
    await catalog.close();
    rmSync(scratch, { recursive: true, force: true });
  }
}

function bytesUnder(folder) {
  const entries = readdirSync(folder, { recursive: true }).map((name) => statSync(join(folder, name)));
  return entries.reduce((sum, entry) => sum + (entry.isFile() ? entry.size : 0), 0);
}
