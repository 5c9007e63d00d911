// Writes api/: the declarations and values of each public entry point, the command's flags and the server's routes.
// With --check, fails if that would change it.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Extractor, ExtractorConfig } from '@microsoft/api-extractor';
import { ENTRY_POINTS, fileNameOf, ROOT } from './packages.js';

const scratch = mkdtempSync(join(tmpdir(), 'pennon-api-'));

function messageCallback(message) {
  message.handled = message.logLevel !== 'error';
}

function declarationsOf(folder, types) {
  const entry = join(folder, types);
  const silent = { default: { logLevel: 'none' } };
  // A type that comes by way of node_modules is named, and not spelled out. So it is for a package's own internals too.
  const paths = { '@pennon/sql/engine': [join(ROOT, 'compat/node_modules/@pennon/sql/dist/engine.d.ts')] };
  const compilerOptions = { module: 'NodeNext', target: 'ES2023', skipLibCheck: true, types: ['node'], paths };
  const configObject = {
    projectFolder: folder,
    mainEntryPointFilePath: entry,
    compiler: { overrideTsconfig: { compilerOptions, files: [entry] } },
    newlineKind: 'lf',
    apiReport: {
      enabled: true,
      reportFileName: 'report',
      reportFolder: scratch,
      reportTempFolder: scratch,
      includeForgottenExports: true,
    },
    messages: { extractorMessageReporting: silent, tsdocMessageReporting: silent },
  };
  const config = ExtractorConfig.prepare({ configObject, packageJsonFullPath: join(folder, 'package.json') });
  if (!Extractor.invoke(config, { localBuild: true, messageCallback }).succeeded)
    throw new Error(`Cannot list ${entry}`);
  const [, code] = /```ts\n(.*)```/s.exec(readFileSync(join(scratch, 'report.api.md'), 'utf8'));
  const lines = code.split('\n').filter((line) => !/^\s*(\/\/|$)/.test(line));
  return `${lines.join('\n')}\n`;
}

function commandFlags() {
  const helpOf = (...args) =>
    execFileSync(process.execPath, [join(ROOT, 'packages/cli/bin/pennon.js'), ...args, '--help'], { encoding: 'utf8' });
  const section = (help, title) => new RegExp(`^${title}:\\n(.*?)(\\n\\n|\\n?$(?!\\n))`, 'ms').exec(help)?.[1] ?? '';
  const terms = (text) => [...text.matchAll(/^ {2}(\S.*?)(?: {2}|$)/gm)].map(([, term]) => term);
  const top = helpOf();
  const commands = terms(section(top, 'Commands')).filter((usage) => !usage.startsWith('help'));
  const entries = [['pennon', top], ...commands.map((usage) => [`pennon ${usage}`, helpOf(usage.split(' ')[0])])];
  return entries
    .map(
      ([usage, help]) =>
        `${[usage, ...terms(help.split('Global Options:')[0]).filter((term) => term.startsWith('-'))].join('\n  ')}\n`,
    )
    .join('');
}

const load = (...path) => import(pathToFileURL(join(...path)));

async function serverRoutes() {
  const { ROUTES } = await load(ROOT, 'packages/namespace-rest/dist/routes.js');
  return Object.values(ROUTES)
    .map(({ method = 'POST', path }) => `${method} ${path}\n`)
    .join('');
}

const listings = new Map([
  ['cli.txt', commandFlags()],
  ['routes.txt', await serverRoutes()],
  // Declarations do not say whether a class is exported as a value, or as a type alone.
  ['values.txt', ''],
]);
for (const { specifier, folder, types, code } of ENTRY_POINTS) {
  listings.set(`${fileNameOf(specifier)}.txt`, declarationsOf(folder, types));
  const values = [specifier, ...Object.keys(await load(folder, code))];
  listings.set('values.txt', `${listings.get('values.txt')}${values.join('\n  ')}\n`);
}
rmSync(scratch, { recursive: true });

for (const [name, listing] of listings) {
  const file = join(ROOT, 'api', name);
  if (existsSync(file) && readFileSync(file, 'utf8') === listing) continue;
  if (process.argv.includes('--check')) {
    console.error(`api/${name} is out of date. Run \`pnpm api\`, and make sure that the change only adds.`);
    process.exitCode = 1;
  } else {
    writeFileSync(file, listing);
  }
}
