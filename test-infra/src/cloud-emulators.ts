import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { sourceFile } from './folders.js';
import type { Installable } from './install.js';
import { runCommand } from './processes.js';
import type { Recipe } from './recipes.js';

const AZURITE_MANIFEST = sourceFile('node', 'azurite.json');
const FAKE_GCS_MODULE = sourceFile('go', 'fake-gcs-server.txt');

const AZURITE_SOFTWARE: Installable = {
  name: 'azurite',
  inputs: [AZURITE_MANIFEST],
  async build(folder) {
    copyFileSync(AZURITE_MANIFEST, join(folder, 'package.json'));
    await runCommand('npm', ['install', '--ignore-scripts', '--no-audit', '--no-fund'], folder);
  },
};

/** Needs Go. Without optimisation it builds sooner, and is still quick enough. */
const FAKE_GCS_SOFTWARE: Installable = {
  name: 'fake-gcs',
  inputs: [FAKE_GCS_MODULE],
  async build(folder) {
    const install = ['go', 'install', '-gcflags=all=-N -l -dwarf=false', '-ldflags=-s -w'];
    const module = readFileSync(FAKE_GCS_MODULE, 'utf8').trim();
    await runCommand('env', [`GOBIN=${folder}`, 'CGO_ENABLED=0', ...install, module], folder);
  },
};

/** Blobs only, in memory. Its `args` are Azurite's own options, such as `--oauth basic`. */
export const AZURITE: Recipe = {
  software: AZURITE_SOFTWARE,
  scheme: 'http://',
  ready: /successfully listens/,
  prepare: ({ installed, port, args }) => ({
    program: process.execPath,
    args: [
      join(installed, 'node_modules/azurite/dist/src/blob/main.js'),
      ...['--blobHost', '127.0.0.1', '--blobPort', String(port)],
      ...['--inMemoryPersistence', '--disableTelemetry', '--skipApiVersionCheck', '--silent'],
      ...args,
    ],
  }),
};

/** In memory. It asks for no credentials. */
export const FAKE_GCS: Recipe = {
  software: FAKE_GCS_SOFTWARE,
  scheme: 'http://',
  prepare: ({ installed, port }) => ({
    program: join(installed, 'fake-gcs-server'),
    args: [
      ...['-scheme', 'http', '-host', '127.0.0.1', '-port', String(port), '-backend', 'memory', '-log-level', 'warn'],
      ...['-public-host', `127.0.0.1:${port}`, '-external-url', `http://127.0.0.1:${port}`],
    ],
  }),
};
