// The sql blocks of a reference page are one script, which starts in an empty catalog.
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { openCatalog } from '@pennon/core';
import * as dir from '@pennon/namespace-dir';
import { openSql } from '@pennon/sql';
import { expect, it, onTestFinished } from 'vitest';
import { ROOT } from '../../scripts/packages.js';

const FOLDER = join(ROOT, 'docs/reference');
const blocksOf = (page) =>
  [...readFileSync(join(FOLDER, page), 'utf8').matchAll(/^```sql\n(.*?)^```/gms)].map(([, block]) => block);
const PAGES = readdirSync(FOLDER).filter((page) => page.endsWith('.md') && blocksOf(page).length > 0);

it.each(PAGES)('runs the SQL of %s', async (page) => {
  const root = mkdtempSync(join(tmpdir(), 'pennon-docs-'));
  const catalog = await openCatalog({ impl: dir, root, syncWrites: false });
  const session = openSql(catalog);
  onTestFinished(async () => {
    await session.close();
    await catalog.close();
    rmSync(root, { recursive: true, force: true });
  });
  for (const block of blocksOf(page))
    for await (const result of session.script(block)) {
      const rows = await result.toArray();
      // An example that finds nothing shows nothing.
      if (result.schema.fields.length > 0) expect(rows, block).not.toEqual([]);
    }
});
