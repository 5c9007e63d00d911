import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { sourceFile } from './folders.js';
import type { Installable } from './install.js';
import { runCommand } from './processes.js';

const MANIFEST = sourceFile('node', 'runtimes.json');

/** Bun, Deno, workerd and what drives Chromium, for scripts/check-runtimes.js. Each is its makers' own package. */
export const RUNTIMES: Installable = {
  name: 'runtimes',
  inputs: [MANIFEST],
  async build(folder) {
    copyFileSync(MANIFEST, join(folder, 'package.json'));
    await runCommand('npm', ['install', '--ignore-scripts', '--no-audit', '--no-fund'], folder);
    // These two only put the program that npm has fetched where their commands look for it.
    await runCommand(process.execPath, ['install.js'], join(folder, 'node_modules/bun'));
    await runCommand(process.execPath, ['install.cjs'], join(folder, 'node_modules/deno'));
  },
};
