import { copyFileSync, existsSync, mkdirSync, readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { sourceFile } from './folders.js';
import { type Installable, install } from './install.js';
import { runCommand } from './processes.js';

const MANIFEST = sourceFile('node', 'kerberos.json');

/** npm's `kerberos`, compiled. The workspace's own copy is never built. Needs a C++ compiler, and libgssapi_krb5. */
export const KERBEROS: Installable = {
  name: 'kerberos',
  inputs: [MANIFEST],
  async build(folder) {
    copyFileSync(MANIFEST, join(folder, 'package.json'));
    await runCommand('npm', ['install', '--ignore-scripts', '--no-audit', '--no-fund'], folder);
    const lacksHeaders = process.platform === 'linux' && !existsSync('/usr/include/gssapi/gssapi.h');
    const headers = lacksHeaders ? [`CPATH=${await unpackHeaders(join(folder, 'headers'))}`] : [];
    const variables = [...headers, `npm_config_nodedir=${dirname(dirname(process.execPath))}`, 'JOBS=2'];
    await runCommand('env', [...variables, 'npm', 'explore', 'kerberos', '--', 'node-gyp', 'rebuild'], folder);
  },
};

/** The module that `import('kerberos')` would give where it is built. */
export async function loadKerberos(): Promise<{ readonly default: unknown }> {
  return { default: createRequire(join(await install(KERBEROS), 'package.json'))('kerberos') };
}

/** A `NODE_PATH` with which a child process finds the same module. */
export async function kerberosSearchPath(): Promise<string> {
  return join(await install(KERBEROS), 'node_modules');
}

/** Takes them from Debian's packages, which needs no root and changes nothing on the machine. Gives the search path. */
async function unpackHeaders(folder: string): Promise<string> {
  const lists = join(folder, 'lists');
  mkdirSync(join(lists, 'partial'), { recursive: true });
  const ownState = ['-o', `Dir::State::lists=${lists}`, '-o', `Dir::Cache=${folder}`];
  await runCommand('apt-get', [...ownState, 'update'], folder);
  await runCommand('apt-get', [...ownState, 'download', 'krb5-multidev', 'comerr-dev'], folder);
  for (const name of readdirSync(folder)) {
    if (name.endsWith('.deb')) await runCommand('dpkg-deb', ['--extract', name, '.'], folder);
  }
  return [join(folder, 'usr/include/mit-krb5'), join(folder, 'usr/include')].join(':');
}
